import pytest
from django.utils import timezone

from acknowledgement_centre.confirmations.models import Message, Seal
from acknowledgement_centre.health.models import Tally
from acknowledgement_centre.health.readings import message_counts, switches

pytestmark = pytest.mark.django_db


def store(number, answer="ACK"):
    fields = {"transport": "sip-udp", "peer": "192.0.2.1:5060", "raw": b"", "answer": answer}
    Message.objects.create(id=number, received_at=timezone.now(), **fields)


def seal(through):
    Seal.objects.create(number=through, through=through, signature=b"", new_key=False)


def test_every_message_is_counted_once_even_if_it_commits_out_of_order(monkeypatch):
    monkeypatch.setattr(message_counts, "STEP", 2)
    for number in (1, 2, 3, 50):
        store(number)
    store(4, "NACK-2")
    seal(4)
    for counted in (2, 4, 4):
        message_counts.advance()
        assert sum(Tally.objects.values_list("count", flat=True)) == counted
        assert sorted(message_counts.totals()) == [("sip-udp", "ACK", 4), ("sip-udp", "NACK-2", 1)]
    store(49)
    seal(50)
    message_counts.advance()
    assert Tally.objects.get(answer="ACK").count == 5
    assert ("sip-udp", "ACK", 5) in message_counts.totals()
    assert "192.0.2.1" in [switch.host for switch in switches.heard()]
