import random
from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import call_command

from acknowledgement_centre.calls import corrections
from acknowledgement_centre.calls.interpreter import batches
from acknowledgement_centre.calls.models import Call, Confirmation, Event
from acknowledgement_centre.confirmations.wire import uui
from acknowledgement_centre.confirmations.wire.erec import Erec
from tests.calls.interpreter.evidence import deliver, derived, heard, octets, reported

pytestmark = pytest.mark.django_db


def unruly_traffic(chance):
    """Calls so close together that each new message may merge or split them."""
    arrivals, start = [octets("1", b"junk", 0)], 0
    for _ in range(12):
        end, area = start + chance.uniform(2, 60), chance.choice(["12345299", "12345599"])
        for place, radio in enumerate(chance.sample(range(12), chance.randint(1, 6))):
            fields = {"gc_ref": area, "initiator": place == 0 and chance.random() < 0.7}
            part = sorted([chance.uniform(start, end), chance.choice([start, end])])
            span = chance.choice([(start, end), (start, end), part])
            if chance.random() < 0.15:
                span, fields["erec"] = (start, start), Erec((1,), 3, 1, joined=False)
            fields["cause"] = chance.choice([0] * 6 + [1, 2, 16])
            for attempt in range(chance.choice([1, 1, 2, 3])):
                wait, transit = chance.uniform(0, 9) + 20 * attempt, chance.uniform(0, 14)
                arrivals.append(heard(str(radio), *span, wait=wait, transit=transit, **fields))
        start = end + chance.choice([1, 5, 20, 300])
    chance.shuffle(arrivals)
    return arrivals


@pytest.mark.parametrize("seed", range(8))
def test_a_rebuild_gives_what_the_interpreter_gave_message_by_message(seed, monkeypatch):
    chance = random.Random(seed)
    arrivals = unruly_traffic(chance)
    while arrivals:
        deliver(*(arrivals.pop() for _ in range(min(len(arrivals), chance.randint(1, 4)))))
    before = derived()
    assert len(before[0]) > 5
    assert len(before[3]) == 1
    monkeypatch.setattr(batches, "BATCH", chance.choice([7, 10_000]))
    Call.objects.update(confirmation_count=0)
    call_command("rebuild", stdout=StringIO())
    assert derived() == before
    assert Event.objects.latest("number").kind == "rebuilt"


def unruly_reports(chance):
    """Of other calls than the radios tell of: lost, repeated, with and without an id."""
    arrivals, start = [], 0
    for number in range(14):
        end = start + chance.uniform(0, 60)
        fields = {"gc_ref": chance.choice(["12345299", "12345599"])}
        for event, moment in (("start", start), ("end", end)):
            for _ in range(chance.choice([0, 1, 1, 1, 2])):
                name = chance.choice([None, str(number), str(number)])
                lag = chance.choice([0, 0, 0, 0.5, 90])
                dating = chance.choice([{}, {}, {"at": None}])
                lag += chance.choice([0, 0, 20, 200]) if dating else 0
                arrivals.append(
                    reported(event, moment + lag, switch_call_id=name, **fields | dating)
                )
        start = end + chance.choice([0, 5, 20, 300, 3500, 4000])
    return arrivals


def correct_something(chance):
    if confirmations := list(Confirmation.objects.order_by("id")):
        one = chance.choice(confirmations)
        others = Call.objects.filter(gc_ref=one.gc_ref).exclude(id=one.call_id).order_by("id")
        if moved := [c for c in confirmations if corrections.standing(c.id)][2:]:
            corrections.undo(chance.choice(moved).id, "A mistake", "analyst")
        elif others:
            target = chance.choice(others)
            corrections.move(one.id, target.id, "The recorder says so", "analyst")
            assert Confirmation.objects.get(id=one.id).call_id == target.id


@pytest.mark.parametrize("seed", range(6))
def test_a_rebuild_gives_the_same_with_reports_neighbours_and_corrections(seed, monkeypatch):
    chance = random.Random(seed)
    arrivals = unruly_traffic(chance)
    arrivals += [arrival._replace(origin="262-10") for arrival in chance.sample(arrivals, 8)]
    arrivals += [
        arrival._replace(received_at=arrival.received_at + timedelta(seconds=delay))
        for arrival, delay in zip(chance.sample(arrivals, 12), [20, 60, 400, 3500] * 3, strict=True)
    ]
    arrivals += unruly_reports(chance)
    chance.shuffle(arrivals)
    while arrivals:
        deliver(*(arrivals.pop() for _ in range(min(len(arrivals), chance.randint(1, 4)))))
        if chance.random() < 0.15:
            correct_something(chance)
    before = derived()
    assert len(before[4]) > 10
    assert all("failed" not in row["reason"] for row in before[3])
    monkeypatch.setattr(batches, "BATCH", chance.choice([7, 10_000]))
    batches.rebuild()
    assert derived() == before


def test_a_rebuild_decodes_with_the_layout_of_today(settings):
    deliver(heard("31", 0, 30, undecoded=(uui.Element(13, b"\x82\x00"),)))
    assert Confirmation.objects.get().erec_sect_id is None
    settings.AC_EREC_LAYOUT = '{"tag": 13, "byte_order": "little", "confirmed": true}'
    batches.rebuild()
    fields = Confirmation.objects.values_list("erec_sect_id", "erec_join", "erec_provisional")
    assert fields.get() == ([1], True, False)
