import pytest

from acknowledgement_centre.calls.reconstruction.joining import (
    Holding,
    Source,
    call_sector,
    explain,
)

SECTOR_1 = call_sector(Holding(reported=(1,)))


@pytest.mark.parametrize(
    ("initiator", "identity", "source"),
    [
        (Holding((2,), (1,)), 2, Source.REPORTED),
        (Holding(None, (6, 1, 2)), 6, Source.TOLD),
        (Holding((1, 2), (2, 1)), 2, Source.BOTH),
        (Holding((), (1,)), 0, Source.REPORTED),
        (Holding(None, ()), 0, Source.TOLD),
        (Holding((1, 2), None), None, Source.NONE),
        (Holding((1, 2), (3, 1, 2)), None, Source.NONE),
        (Holding((1, 2), (1, 3)), None, Source.NONE),
        (Holding(), None, Source.NONE),
        (None, None, Source.NONE),
    ],
)
def test_a_call_has_its_initiators_first_sector_or_an_unknown_one(initiator, identity, source):
    found = call_sector(initiator)
    assert (found.identity, found.source) == (identity, source)


@pytest.mark.parametrize(
    ("radio", "should_join"),
    [
        (Holding((1, 2, 6)), True),
        (Holding((2,), told=(1, 2)), False),  # validation dropped sector 1
        (Holding(told=(2, 1)), True),
        (Holding(()), True),
        (Holding(), None),
    ],
)
def test_a_radio_joins_a_call_for_any_of_its_sectors(radio, should_join):
    assert explain(SECTOR_1, radio, None).should_join is should_join


def test_identity_0_is_valid_for_every_radio():
    assert explain(call_sector(Holding(())), Holding((5,)), True).should_join


def test_a_decision_against_the_evidence_is_not_explained_away():
    reason = explain(SECTOR_1, Holding((1, 2)), False)
    assert reason.contradicted
    assert reason.text.startswith("Did not join, although the call was for sector 1")


def test_no_reason_is_given_for_a_call_whose_sector_is_unknown():
    reason = explain(call_sector(None), Holding((2,)), False)
    assert (reason.should_join, reason.contradicted) == (None, False)


@pytest.mark.parametrize(
    ("radio", "joined", "start", "end"),
    [
        (Holding((1, 2, 6)), True, "Joined: ", "it reported sectors 1, 2 and 6."),
        (Holding(told=(1,)), None, "It did not report a decision", "it was last told sector 1."),
    ],
)
def test_a_reason_says_what_the_radio_did_and_how_its_list_is_known(radio, joined, start, end):
    text = explain(SECTOR_1, radio, joined).text
    assert text.startswith(start) and text.endswith(end)
