import asyncio
import os
import socket

import pytest
from django.db import connection

from ac_core.processes.children import spawn
from acknowledgement_centre.health import heartbeat, status
from harness.centre import MANAGE
from harness.hlr import Msc, OsmoHlr, text_of
from numbering.models import Network
from sectors.node.gsup import link, responder
from sectors.node.models import Exchange, Update
from sectors.node.wire import facility, gsup, ipa
from sectors.plan import publishing
from tests.sectors.plan.drafts import two_sectors
from tests.support import wait_for

IMSI, MSISDN, NAMELESS = "204210000000001", "31840000001", "20421000000002"


def registration(ci):
    return f"**214*03121234501***EREC0001,{ci:04X},,,,,,,#"


@pytest.fixture
def hlr(tmp_path):
    hlr = OsmoHlr(tmp_path)
    yield hlr
    hlr.kill()


@pytest.fixture
def serve_gsup(hlr, transactional_db, settings):
    settings.AC_GSUP_ADDRESS = hlr.address, 4222
    started = []

    def start():
        variables = os.environ | {"AC_GSUP_ADDRESS": f"{hlr.address}:4222"}
        started.append(spawn([*MANAGE, "serve_gsup"], env=variables))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


def wait_for_link():
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM health_heartbeat WHERE role = 'hlr'")
    wait_for(lambda: status.peers() == {"hlr": "ok"})


def register(msc, ci, sectors):
    answer = msc.dial(IMSI, registration(ci))
    assert answer.component[2:5] == bytes.fromhex("020105")  # the radio's invoke id
    assert text_of(answer) == "01 EREC001,002,XXUX,S,21600,86400"  # the defaults of UIC O-3152
    indication = msc.receive()
    assert (indication.imsi, indication.state) == (IMSI, gsup.BEGIN)
    expected = f"##214*EREC{sectors},XXUX,001,002,S,21600,86400#"
    assert facility.decode_invoke(indication.component) == facility.Invoke(1, 61, expected)
    return indication


def test_a_radio_registers_and_gets_its_sectors_whatever_is_restarted(hlr, serve_gsup, client):
    Network.objects.filter(pk=Network.own().pk).update(mcc_mnc="001-02")
    two_sectors(main=4, branch=7)
    publishing.publish("planner")
    first = serve_gsup()
    wait_for(lambda: "gsup" in heartbeat.ages())
    health = client.get("/healthz").json()
    assert health["peers"] == {"hlr": "not connected"} and "hlr" not in health["parts"]
    standby = serve_gsup()

    hlr.start()
    hlr.subscribe(IMSI, MSISDN)
    hlr.subscribe(NAMELESS)
    wait_for_link()
    with Msc(hlr) as msc:
        msc.attach(IMSI)
        assert text_of(msc.dial(NAMELESS, registration(1))) == responder.NO_MSISDN
        assert text_of(msc.dial(IMSI, "*#214*" + "1" * 122)).isdigit()  # an outcome code
        assert Exchange.objects.get().text == "*#214*" + "1" * 122
        indication = register(msc, 1, "400000000")
        received = bytes.fromhex("a203020101")
        msc.send(gsup.Message(gsup.SS_REQUEST, IMSI, indication.session, gsup.CONTINUE, received))
        update = wait_for(Update.objects.filter(due_at=None).first)
        assert (update.msisdn, update.state, update.attempts) == (MSISDN, "unconfirmed", 1)
    assert hlr.process.poll() is None

    hlr.kill()
    hlr.start()
    with Msc(hlr) as msc:
        msc.attach(IMSI)
        wait_for(lambda: MSISDN in text_of(msc.dial(IMSI, "*#214*03121234501***#")))
        register(msc, 3, "700000000")
        wait_for(lambda: not Update.objects.exclude(due_at=None).exists())

        first.terminate()
        assert first.wait(30) == 0
        wait_for_link()
        register(msc, 1, "400000000")
    assert standby.poll() is None


def test_a_link_answers_pings_and_gives_up_a_silent_peer(monkeypatch):
    monkeypatch.setattr(link, "PATIENCE", 0.3)
    ours, theirs = socket.socketpair()

    async def run():
        reader, writer = await asyncio.open_connection(sock=ours)
        reader.feed_data(bytes.fromhex("0001fe04 0003ee05ffff 0001fe00"))  # who?, rubbish, ping
        await link.Link(reader, writer, "erec").run(print)

    with theirs, pytest.raises(ExceptionGroup) as caught:
        try:
            asyncio.run(run())
        finally:
            frames = ipa.Framer().feed(theirs.recv(4096))
    assert caught.group_contains(TimeoutError)
    assert [frame.kind for frame in frames] == [ipa.ID_RESPONSE, ipa.PONG, ipa.PING]
    assert b"\x00EUSE-erec\x00" in frames[0].body


def test_an_answer_is_never_cut_short():
    request = gsup.Message(gsup.SS_REQUEST, IMSI)
    assert text_of(responder.reply(request, "1" * 128)) == "1" * 128
    assert text_of(responder.reply(request, "1" * 129)) == responder.TOO_LONG
