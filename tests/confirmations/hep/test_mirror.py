import socket
from datetime import timedelta

import pytest
from django.db import OperationalError
from django.utils import timezone

from acknowledgement_centre.calls.board import system_alarms
from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.confirmations import intake
from acknowledgement_centre.confirmations.hep import listener, recorder
from acknowledgement_centre.confirmations.models import Message
from acknowledgement_centre.confirmations.wire import hep
from acknowledgement_centre.health import problems
from acknowledgement_centre.health.models import MirrorCount
from acknowledgement_centre.health.readings import snapshot
from acknowledgement_centre.launcher.supervision.processes import configured_processes
from tests.calls.interpreter.evidence import deliver
from tests.calls.signalling.dialogues import Dialogue
from tests.support import wait_for

LEG, PRIVATE = Dialogue("71234501"), Dialogue("71234501", group="+31840000001")
INVITE = LEG.sip("", "INVITE", to_tag="")


def packet(sip, age=0):
    return hep.encode(hep.Packet(sip, timezone.now() - timedelta(seconds=age)))


def counts():
    return dict(MirrorCount.objects.values_list("fate", "count"))


def send(address, *packets, source="127.0.0.1"):
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.bind((source, 0))
        for each in packets:
            udp.sendto(each, address)


def test_only_group_calls_from_allowed_peers_are_stored_and_the_rest_is_counted(mirror):
    asserted = PRIVATE.sip("", "INVITE", "P-Asserted-Identity: <tel:5012345299>")
    others = PRIVATE.sip("", "INVITE"), LEG.sip("", "OPTIONS"), b"\r\n\r\n", asserted, b"words"
    send(mirror, packet(INVITE), source="127.0.0.2")
    send(mirror, *map(packet, others), INVITE, old := packet(INVITE, age=3600))
    expected = {"misdated": 1, "other": 3, "asserted": 1, "unreadable": 2, "refused": 1}
    wait_for(lambda: counts() == expected)
    message = wait_for(Message.objects.first)
    assert (bytes(message.raw), message.received_at) == (old, hep.decode(old).at)
    assert (message.kind, message.transport, Message.objects.count()) == (
        "signalling",
        "hep-udp",
        1,
    )


def test_a_stream_is_read_until_it_is_no_longer_hep_and_gets_no_answer(mirror):
    # The listener never saw this call's INVITE, as after a restart.
    stream = packet(LEG.sip("", "BYE")) * 2
    with socket.create_connection(mirror, timeout=60) as link:
        link.sendall(stream[:9])
        link.sendall(stream[9:] + b"not HEP")
        assert link.recv(1) == b""
    wait_for(lambda: Message.objects.filter(transport="hep-tcp").count() == 2)
    wait_for(lambda: counts().get("unreadable") == 1)
    deliver()
    assert Call.objects.get().end_reported


def test_idle_connections_make_room_and_do_not_displace_a_mirror(mirror):
    with socket.create_connection(mirror, timeout=60) as link:
        link.sendall(packet(INVITE))
        wait_for(Message.objects.exists)
        idle = [socket.create_connection(mirror, 60) for _ in range(listener.MAX_CONNECTIONS)]
        try:
            assert idle[0].recv(1) == b""
            link.sendall(packet(INVITE))
            wait_for(lambda: Message.objects.count() == 2 == sum(counts().values()))
        finally:
            for each in idle:
                each.close()


def test_packets_wait_for_the_database_up_to_a_limit(db, monkeypatch):
    def away(arrivals):
        raise OperationalError

    monkeypatch.setattr(recorder, "MAX_BYTES", 3000)
    waiting = recorder.Recorder()
    for _ in range(3):
        waiting.receive(packet(INVITE), "hep-udp", "peer")
    with monkeypatch.context() as patch, pytest.raises(OperationalError):
        patch.setattr(intake, "store", away)
        waiting.store()
    waiting.store()
    waiting.report()
    assert (Message.objects.count(), counts()["dropped"], waiting.unstored) == (2, 1, 0)


def test_a_silent_mirror_and_its_faults_are_problems_only_where_one_is_set(db, settings, client_as):
    def said():
        return [p.summary for p in problems.found(snapshot.take()) if p.kind == "mirror"]

    assert (said(), "hep" in configured_processes()) == ([], False)
    settings.AC_HEP_ADDRESS = ("127.0.0.1", 9060)
    assert configured_processes()["hep"] == "serve_hep"
    assert said() == ["The mirror of the signalling is silent."]
    assert "Running calls may not be shown" in system_alarms.rendered()
    heard = recorder.Recorder()
    heard.receive(packet(INVITE, age=60), "hep-udp", "peer")
    heard.report()
    assert said() == ["Mirrored packets: stored, but dated over 5 s from their arrival."]
    assert "Running calls may not be shown" not in system_alarms.rendered()
    assert b"Other traffic, not stored" in client_as("admin").get("/status/").content
