import pytest

from drills.ledger import Ledger
from harness.switch import Impairment

LEDGER = Ledger(sent={"1", "2", "3"}, acknowledged={"1", "2"})


def test_retries_and_messages_stored_without_an_ack_are_in_order():
    assert LEDGER.discrepancies(messages="11223", confirmations="123") == []


@pytest.mark.parametrize(
    ("messages", "confirmations", "complaint"),
    [
        ("1", "1", "1 acknowledged but not stored, such as 2"),
        ("12", "1", "1 stored but not counted, such as 2"),
        ("122", "122", "1 counted twice, such as 2"),
        ("124", "124", "1 never sent, such as 4"),
    ],
)
def test_the_comparison_names_what_is_wrong(messages, confirmations, complaint):
    assert LEDGER.discrepancies(messages, confirmations) == [complaint]


def test_a_drill_without_traffic_does_not_pass():
    assert Ledger().discrepancies([], []) == ["nothing was acknowledged"]


def test_an_impaired_link_loses_repeats_and_reorders():
    link = Impairment(0.1, seed=1)
    arrived = [each for n in range(1000) for each in link.carry(n.to_bytes(2))]
    assert 850 < len(set(arrived)) < 950
    assert 50 < len(arrived) - len(set(arrived)) < 150
    assert arrived != sorted(arrived)
