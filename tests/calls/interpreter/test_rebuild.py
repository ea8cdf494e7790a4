import random
from io import StringIO

import pytest
from django.core.management import call_command

from acknowledgement_centre.calls.interpreter import batches
from acknowledgement_centre.calls.models import Call, Confirmation, Event
from acknowledgement_centre.confirmations.wire import uui
from acknowledgement_centre.confirmations.wire.erec import Erec
from tests.calls.interpreter.evidence import deliver, derived, heard, octets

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


def test_a_rebuild_decodes_with_the_layout_of_today(settings):
    deliver(heard("31", 0, 30, undecoded=(uui.Element(13, b"\x82\x00"),)))
    assert Confirmation.objects.get().erec_sect_id is None
    settings.AC_EREC_LAYOUT = '{"tag": 13, "byte_order": "little", "confirmed": true}'
    batches.rebuild()
    fields = Confirmation.objects.values_list("erec_sect_id", "erec_join", "erec_provisional")
    assert fields.get() == ([1], True, False)
