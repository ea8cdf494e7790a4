import random
from contextlib import suppress

import pytest

from sectors.broadcast.link import known_bscs, timers
from sectors.broadcast.link.conversation import Conversation, Hangup
from sectors.broadcast.link.round import WINDOW, Round
from sectors.broadcast.reconcile.cell_state import KILL, LOST, WRITE, Step
from sectors.broadcast.wire import cbsp

# As osmo-bsc 1.9 sends them.
RESTART = bytes.fromhex("130000080400010616000d01")
ALIVE = bytes.fromhex("17000000")
PARTIAL = bytes.fromhex(
    "030000250e000103001109000f0002f41200012ba5090100010009000400080002f41200012ba41200"
)
REQUEST = [Step(WRITE, 1, None, "120000000", 5), [[1, 11172], [1, 11173], [1, 9]]]


def talking(*requests):
    talk = Conversation("plain", 0)
    talk.receive(RESTART, 0)
    talk.unsent.clear()
    talk.begin(Round(1, requests, 0xFFFF), 0)
    return talk


def test_a_partial_failure_is_read_cell_by_cell_even_byte_by_byte():
    talk = talking(REQUEST)
    for octet in PARTIAL:
        assert not talk.round.finished
        talk.receive(bytes([octet]), 1)
    assert talk.round.answers == [
        [("done", None, None), ("refused", 9, None), ("refused", 0, None)]
    ]
    assert talk.round.finished


def test_answers_are_matched_by_cell_when_requests_share_a_serial_number():
    talk = talking([Step(WRITE, 1, None, "300000000", 5), [[1, 5]]], REQUEST)
    talk.receive(PARTIAL, 1)
    talk.tick(1 + timers.ANSWER)
    assert not talk.round.finished
    talk.tick(1.1 + timers.ANSWER)
    assert talk.round.finished
    assert [outcomes[0].result for outcomes in talk.round.answers] == [LOST, "done"]


def test_an_error_indication_ends_the_request_that_it_names():
    talk = talking([Step(KILL, 4), [[1, 5]]], REQUEST)
    talk.receive(cbsp.encode(cbsp.ErrorIndication(cause=1, message_id=1, new_serial=0x11)), 1)
    assert [outcomes[0].cause for outcomes in talk.round.answers] == [None, 1]


def test_requests_are_pipelined_up_to_a_window():
    talk = talking(*([Step(KILL, 0), [[1, ci]]] for ci in range(WINDOW * 2)))
    assert len(list(cbsp.Framer().feed(bytes(talk.unsent)))) == WINDOW


def test_a_link_lives_while_keep_alives_are_answered():
    talk = Conversation("plain", 0)
    for now in range(10, 60, 10):
        assert talk.unsent.hex() == "16000002180a"
        talk.unsent.clear()
        talk.receive(ALIVE, now - 9)
        talk.tick(now)
    with pytest.raises(Hangup, match="stopped answering"):
        talk.tick(61)


def test_a_caller_that_says_nothing_is_sent_away():
    with pytest.raises(Hangup, match="said nothing"):
        Conversation("plain", 0).tick(timers.GREETING + 1)


def test_a_peer_that_asks_but_never_reads_cannot_fill_our_memory(monkeypatch):
    monkeypatch.setattr("sectors.broadcast.link.conversation.MOST_UNSENT", 1000)
    with pytest.raises(Hangup, match="does not read"):
        Conversation("plain", 0).receive(cbsp.encode(cbsp.KeepAlive()) * 300, 0)


def test_a_restart_of_public_warnings_is_no_news():
    talk = Conversation("plain", 0)
    talk.receive(cbsp.encode(cbsp.Restart(cells=(cbsp.ALL_CELLS,), broadcast_type=1)) + RESTART, 0)
    assert talk.news == [("restart", [[None, None, None]])]


def test_damaged_messages_cause_nothing_worse_than_a_hangup():
    dice = random.Random(1)
    for _ in range(2000):
        octets, talk = bytearray(dice.choice([RESTART, PARTIAL])), talking(REQUEST)
        for _ in range(dice.randint(1, 3)):
            octets[dice.randrange(len(octets))] = dice.randrange(dice.choice([24, 256]))
        with suppress(Hangup):
            talk.receive(bytes(octets), 1)
        assert len(talk.round.answers[0]) == 3


@pytest.mark.parametrize(
    ("bscs", "caller", "recognised"),
    [
        ([(False, None)], "127.0.0.1", 0),
        ([(False, None)], "::1", 0),
        ([(False, None)], "192.0.2.1", None),
        ([(False, None), (False, "192.0.2.1")], "127.0.0.1", None),
        ([(False, None), (False, "192.0.2.1")], "::ffff:192.0.2.1", 1),
        ([(False, "192.0.2.1")], "127.0.0.1", None),
        ([(True, "192.0.2.1")], "192.0.2.1", None),
    ],
)
def test_a_bsc_is_recognised_by_its_address(bscs, caller, recognised):
    known = {n: known_bscs.Terms(n, *each, 48049, "plain", 1) for n, each in enumerate(bscs)}
    assert known_bscs.recognise(known, caller) == known.get(recognised)
