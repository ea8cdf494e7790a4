from dataclasses import replace
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sectors.broadcast.wire import cbsp
from sectors.broadcast.wire.cbsp import CellId, Count, Refusal
from tests.sectors.broadcast.wire.vectors import ASKED, FRAMES, VECTORS, WRITE

numbers, octets = st.integers(0, 0xFFFF), st.integers(0, 0xFF)
networks = st.from_regex(r"[0-9]{3}-[0-9]{2,3}", fullmatch=True)
FORMS = [
    st.builds(CellId, numbers, numbers, networks),
    st.builds(CellId, numbers, numbers),
    st.builds(CellId, ci=numbers),
    st.builds(CellId, numbers, network=networks),
    st.builds(CellId, numbers),
]


def several(item):
    return st.lists(item, min_size=1, max_size=4).map(tuple)


cell_lists = st.one_of(st.just((cbsp.ALL_CELLS,)), *map(several, FORMS))
refusals = several(st.builds(Refusal, st.one_of(st.just(cbsp.ALL_CELLS), *FORMS), octets))
counts = st.one_of([several(st.builds(Count, f, numbers, st.integers(0, 2))) for f in FORMS])
outcome = {"cells": cell_lists, "counts": counts, "failures": refusals}
messages = st.one_of(
    st.builds(
        replace,
        st.just(WRITE),
        cells=cell_lists,
        period=st.integers(1, 4095),
        old_serial=st.none() | numbers,
    ),
    st.builds(cbsp.WriteReplaceFailure, new_serial=numbers, **outcome),
    st.builds(cbsp.StatusQueryFailure, old_serial=numbers, **outcome),
    st.builds(cbsp.ResetFailure, **outcome),
    st.builds(cbsp.Failure, failures=refusals),
    st.builds(cbsp.ErrorIndication, cause=octets, message_id=st.none() | numbers),
)


def framed(kind, body):
    body = bytes.fromhex(body)
    return bytes([kind]) + len(body).to_bytes(3) + body


@pytest.mark.parametrize(("vector", "message"), VECTORS.items(), ids=lambda v: str(v)[:12])
def test_our_bytes_are_those_of_osmo_bsc(vector, message):
    assert cbsp.encode(message).hex() == vector
    assert cbsp.decode(bytes.fromhex(vector)) == message


@given(messages, st.sampled_from(["plain", "split"]))
def test_every_message_survives_a_round_trip(message, period_format):
    assert cbsp.decode(cbsp.encode(message, period_format), period_format) == message


@pytest.mark.parametrize("size", [1, 3, 50, 10_000])
def test_a_stream_is_read_alike_however_it_is_cut(size):
    stream, framer = b"".join(FRAMES), cbsp.Framer()
    pieces = (stream[at : at + size] for at in range(0, len(stream), size))
    assert [frame for piece in pieces for frame in framer.feed(piece)] == FRAMES


def test_an_oversized_message_breaks_the_stream_at_its_header_and_loses_no_earlier_one():
    frames = cbsp.Framer().feed(FRAMES[0] + b"GET / HTTP/1.1")
    assert next(frames) == FRAMES[0]
    with pytest.raises(cbsp.BrokenStream):
        next(frames)


def test_a_damaged_message_is_read_or_is_malformed():
    random, outcomes = Random(1), set()
    for _ in range(20_000):
        frame = random.choice(FRAMES)
        body = bytearray(frame[4:])
        for _ in range(random.randint(1, 3)):
            at = random.randint(0, len(body))
            noise = [random.randrange(random.choice([26, 256])) for _ in range(random.randrange(3))]
            body[at : at + random.randrange(3)] = noise
        try:
            message = cbsp.decode(
                framed(random.choice([frame[0], random.randrange(25)]), body.hex())
            )
        except cbsp.Malformed:
            outcomes.add("malformed")
        else:
            outcomes.add(type(message))
    assert {"malformed", cbsp.Unknown, *map(type, VECTORS.values())} <= outcomes


@pytest.mark.parametrize(
    ("frame", "kind"),
    [
        (framed(0x08, "0a00051200"), cbsp.Unknown),
        (framed(0xEE, "c0ffee"), cbsp.Unknown),
        (framed(0x11, "0400050100012ba3" + "1407" + "7fc0ffee"), cbsp.ResetComplete),
    ],
)
def test_unknown_messages_and_elements_survive(frame, kind):
    message = cbsp.decode(frame)
    assert (type(message), cbsp.encode(message)) == (kind, frame)


def test_an_answer_that_names_no_message_identifier_is_not_taken_for_ours():
    with pytest.raises(cbsp.Malformed, match="message_id"):
        cbsp.decode(framed(0x02, "0300100400050100012ba3"))


@pytest.mark.parametrize("entry", ["060a", "06000a"])
def test_a_whole_bsc_fails_with_or_without_a_filler(entry):
    message = cbsp.decode(framed(0x14, f"09{len(entry) // 2:04x}{entry}1600"))
    assert message.failures == (Refusal(cbsp.ALL_CELLS, 0x0A),)


@pytest.mark.parametrize(
    "message",
    [
        replace(WRITE, cells=()),
        cbsp.Reset(cells=()),
        cbsp.Kill(old_serial=0x10, cells=[]),
        replace(WRITE, cells=(*ASKED, cbsp.ALL_CELLS)),
        replace(WRITE, cells=(CellId(1, 65536),)),
        replace(WRITE, period=0),
        replace(WRITE, pages=()),
        cbsp.KeepAlive(seconds=11),
    ],
)
def test_an_empty_cell_list_or_a_value_out_of_range_is_never_sent(message):
    with pytest.raises(cbsp.Unencodable):
        cbsp.encode(message)


def test_an_answer_fits_a_request_of_its_own_kind_and_serial():
    assert cbsp.answers(WRITE, cbsp.WriteReplaceFailure(new_serial=0x10))
    assert not cbsp.answers(WRITE, cbsp.WriteReplaceComplete(new_serial=0x11))
    assert not cbsp.answers(WRITE, cbsp.KillComplete(old_serial=0x10))


def test_every_cause_has_words_of_its_own():
    assert len({cbsp.in_words(cause) for cause in range(256)}) == 256
    assert cbsp.in_words(9) == "The cell has no broadcast channel"
