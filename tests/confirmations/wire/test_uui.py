from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from acknowledgement_centre.confirmations.wire import uui
from acknowledgement_centre.confirmations.wire.erec import Erec
from acknowledgement_centre.confirmations.wire.uui import Answer, Element, Report, Unintelligible
from tests.confirmations.wire.samples import INITIATOR, POSITION, RECEIVER, mutations

VECTORS = {
    INITIATOR: Report(True, 300, 50, 5, 0x10, "91234299", "03120055501"),
    RECEIVER: Report(False, 450, 120, 5, 0, "91234299"),
}
sectors = st.sets(st.integers(1, 9)).map(lambda found: tuple(sorted(found)))
reports = st.builds(
    Report,
    st.booleans(),
    st.integers(0, uui.T_DUR_MAX),
    st.integers(0, uui.T_REL_MAX),
    st.integers(0, 255),
    st.integers(0, 255),
    st.text("0123456789", min_size=1, max_size=8),
    st.text("0123456789", max_size=15),
    erec=st.none() | st.builds(Erec, sectors, st.integers(0, 7), st.integers(0, 3), st.booleans()),
    undecoded=st.lists(st.builds(Element, st.integers(7, 255), st.binary(max_size=9))).map(tuple),
)


@pytest.mark.parametrize("vector", VECTORS)
def test_the_vectors_decode_and_encode(vector):
    assert uui.decode(bytes.fromhex(vector)) == VECTORS[vector]
    assert uui.encode(VECTORS[vector]) == bytes.fromhex(vector)


@given(reports)
def test_a_report_survives_a_round_trip(report):
    assert uui.decode(uui.encode(report)) == report


@pytest.mark.parametrize(
    ("tail", "kept"),
    [
        ("0A024869", Element(10, b"Hi")),
        ("0A0948", Element(10, b"H")),
        ("0401FF", Element(4, b"\xff")),
        ("060100", Element(6, b"\0")),
    ],
)
def test_an_unknown_or_damaged_element_is_kept_and_costs_nothing(tail, kept):
    expected = replace(VECTORS[RECEIVER], undecoded=(kept,))
    assert uui.decode(bytes.fromhex(RECEIVER + tail)) == expected


@pytest.mark.parametrize(
    ("octets", "reason"),
    [
        ("", "empty"),
        ("04" + RECEIVER[2:], "discriminator"),
        (RECEIVER[:20], "7 of 13 octets"),
        ("000500", "no confirmation element"),
        (RECEIVER.replace("19322499", "1A322499"), "GC_REF"),
    ],
)
def test_octets_without_a_sound_confirmation_are_refused_with_the_reason(octets, reason):
    with pytest.raises(Unintelligible, match=reason):
        uui.decode(bytes.fromhex(octets))


@pytest.mark.parametrize(
    ("cause", "answer"),
    [(0, Answer.ACK), (1, Answer.NACK_1), (0x7F, Answer.NACK_1), (0x80, Answer.NACK_2)],
)
def test_answers_have_the_ranges_of_the_fis(cause, answer):
    assert uui.decode_answer(bytes([0, 2, cause])) is answer


def test_any_octets_are_either_a_report_or_unintelligible():
    seeds = [bytes.fromhex(vector + POSITION + "04020192") for vector in VECTORS]
    understood, checked = [], []
    for octets in mutations(seeds, 10_000, seed=1):
        with suppress(Unintelligible):
            understood.append(uui.decode(octets).gc_ref)
        with suppress(Unintelligible):
            uui.check(octets)
            checked.append(octets)
    assert [uui.decode(octets).gc_ref for octets in checked] == understood
    assert 0 < len(understood) < 10_000
    assert all(reference.isdigit() for reference in understood)
