from datetime import UTC, datetime

from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from acknowledgement_centre.accounts.models import Token, User
from acknowledgement_centre.analysis.models import Incident
from acknowledgement_centre.confirmations.models import Message
from acknowledgement_centre.evidence.chain import sealing
from sectors.plan.models import Bsc
from tests.support.sealed import run

AT = datetime(2026, 3, 3, 14, 2, 7, tzinfo=UTC)


def populate_first_version():
    executor = MigrationExecutor(connection)
    firsts = [key for key in executor.loader.graph.nodes if key[1].startswith("0001_")]
    firsts.remove(("evidence", "0001_record_seals"))  # which needs later ones of the others
    model = executor.migrate(firsts).apps.get_model
    message = model("confirmations.Message").objects.create(
        received_at=AT, transport="http", peer="Zürich", msisdn="31", raw=b"\0\\.\n", answer="ACK"
    )
    model("calls.Unreadable").objects.create(message_id=message.pk, reason="No fields.")
    model("accounts.User").objects.create(username="desk", role="dispatcher")
    model("accounts.Token").objects.create(name="switch", role="gateway", digest="0" * 64)
    model("analysis.Incident").objects.create(title="Near miss", opened_by="desk")
    model("plan.Controller").objects.create(name="North")


def assert_all_is_there():
    executor = MigrationExecutor(connection)
    assert executor.migration_plan(executor.loader.graph.leaf_nodes()) == []
    kept = Message.objects.values_list("received_at", "peer", "raw", "kind").get()
    assert kept == (AT, "Zürich", b"\0\\.\n", "confirmation")
    assert (User.objects.get().role, Token.objects.get().name) == ("dispatcher", "switch")
    assert (Incident.objects.get().title, Bsc.objects.get().name) == ("Near miss", "North")
    sealing.seal_pending()
    assert "Intact: 1 message(s)" in run("verify_evidence")


def test_the_first_version_upgrades_in_place_and_by_a_restore(move, tmp_path):
    move()
    populate_first_version()
    run("backup", tmp_path / "old")
    run("migrate")
    assert_all_is_there()
    move()
    assert "migration(s)" in run("restore", tmp_path / "old")
    assert_all_is_there()
