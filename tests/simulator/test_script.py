import re
from itertools import islice
from random import Random

from acknowledgement_centre.confirmations.wire import uui
from acknowledgement_centre.simulator import script

CALLS = list(islice(script.calls(Random(1)), 200))
PARTS = [part for call in CALLS for part in call]


def test_functional_numbers_follow_the_eirene_numbering_plan():
    # SRS tables 9-2, 9-3 and 9A-2: a train, an engine, a member of a shunting team.
    plan = {"299": r"031(2\d{5}|3\d{8})01", "599": r"0316\d{5}5[0-4][0-2]\d"}
    for part in PARTS:
        report = uui.decode(uui.encode(part.report))
        assert re.fullmatch(plan[report.gc_ref[5:]], report.fnr)


def test_no_radio_is_in_two_calls_that_could_overlap():
    overlapping = script.LONGEST // 20 + 1  # a call comes every 20 s at most
    for at in range(len(CALLS)):
        radios = [part.msisdn for call in CALLS[at : at + overlapping] for part in call]
        assert len(radios) == len(set(radios))


def test_the_demo_shows_each_kind_of_confirmation_and_few_are_unreadable():
    assert {part.report.cause for part in PARTS if not part.report.initiator} == {0, 0x02, 0x10}
    assert {part.report.erec and part.report.erec.joined for part in PARTS} == {None, True, False}
    assert any(part.lost_answers for part in PARTS)
    assert 0 < sum(part.garbled for part in PARTS) < len(PARTS) / 50
