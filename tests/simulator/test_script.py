import re
from itertools import islice
from random import Random

from acknowledgement_centre.confirmations.wire import uui
from acknowledgement_centre.simulator import railway, script
from sectors.plan.atlas import Atlas
from sectors.plan.who_would_stop import who_would_stop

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


def test_radios_stand_on_the_demo_railway_and_join_as_its_plan_says():
    atlas, seen = Atlas(railway.demo()), set()
    for initiator, *others in ([part.report for part in call] for call in CALLS[:60]):
        if not (initiator.erec and (origin := initiator.position)):
            continue
        number, group = initiator.gc_ref[:5], initiator.gc_ref[5:]
        answer = who_would_stop(atlas, origin.latitude, origin.longitude, group)
        outcomes = {(o.area.number, o.identity): o for o in answer.outcomes}
        pieces = outcomes[number, *initiator.erec.sectors].pieces
        for report in (report for report in others if report.erec and report.position):
            point = atlas.point(report.position.latitude, report.position.longitude)
            kinds = {piece.kind for piece in pieces if piece.line.distance(point) < 1}
            seen.add(kind := "join" if report.erec.joined else "spared")
            assert kind in kinds
    assert seen == {"join", "spared"}
