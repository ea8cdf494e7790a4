import asyncio
import os

import pytest
from django.core.management import CommandError, call_command

from ac_core import webhooks
from acknowledgement_centre.accounts.models import Token
from acknowledgement_centre.simulator.live import broadcast_file, gateway, gateway_settings
from acknowledgement_centre.simulator.world import MAIN, Journey, Rehearsal, World
from tests.support import free_port

SECRET = "a secret for this test alone"
UPDATE = {"id": 5, "msisdn": "31841", "text": "##214*EREC126000000,HXUX,204,021,S,21600,86400#"}


def deliver(*updates, secret=SECRET):
    """The gateway's last answer, and the sectors that its radio then has."""
    world, port = World(), free_port()
    train = world.add("31841", "03120055501", Journey.passing(MAIN, 38_000, 0))
    Rehearsal(world).run(1)

    async def post():
        url = f"http://127.0.0.1:{port}/"
        async with gateway.listening(world, port, SECRET), webhooks.new_session() as session:
            try:
                for update in updates:
                    answer = await webhooks.post_on(session, url, secret, "id", update, 30)
            except webhooks.Undelivered as refusal:
                return str(refusal)
            return answer.body.decode()

    return asyncio.run(post()), train.mobile.service.sectors


def test_a_signed_indication_reaches_its_radio():
    assert deliver(UPDATE) == ('{"result": "confirmed"}', (1, 2, 6))


def test_an_indication_signed_with_another_secret_changes_nothing():
    assert deliver(UPDATE, secret=SECRET.upper()) == ("answered with status 401", (4,))


@pytest.mark.parametrize("update", [[], {}, UPDATE | {"text": "01"}])
def test_what_is_no_indication_changes_nothing(update):
    assert deliver(update) == ("answered with status 400", (4,))


def test_an_update_for_an_unknown_radio_fails():
    assert "absent subscriber" in deliver(UPDATE | {"msisdn": "31849"})[0]


def test_an_older_update_does_not_replace_a_newer_one():
    older = UPDATE | {"id": 4, "text": UPDATE["text"].replace("126", "300")}
    assert deliver(UPDATE, older)[1] == (1, 2, 6)


def test_radios_hear_the_controllers_only_while_those_run(tmp_path):
    (tmp_path / "demo").mkdir()
    assert broadcast_file.read(tmp_path) == {}
    broadcast_file.write(tmp_path, {(1, 2): ["120000000"], (1, 3): ["000000000"]})
    assert broadcast_file.read(tmp_path) == {(1, 2): (1, 2), (1, 3): ()}
    os.utime(tmp_path / "demo" / "on_air.json", (0, 0))
    assert broadcast_file.read(tmp_path) == {}


@pytest.mark.django_db
def test_each_start_has_its_own_port_and_secret_and_revokes_the_last_token():
    with (
        gateway_settings.gateway_variables() as first,
        gateway_settings.gateway_variables() as second,
    ):
        assert not set(first.values()) & set(second.values())
    valid = Token.objects.get(revoked_at=None)
    assert valid.digest == Token.digest_of(second["AC_DEMO_GATEWAY_TOKEN"])


def test_no_train_is_simulated_outside_a_demo(settings):
    settings.AC_DEMO = False
    with pytest.raises(CommandError, match="No demo"):
        call_command("simulate_trains")
