from datetime import timedelta

import pytest
from django.utils import timezone

from acknowledgement_centre.calls.alarms.assessment import assess_due
from acknowledgement_centre.calls.interpreter.batches import interpret_pending
from sectors.node.models import Fix, Radio
from tests.calls.pages import radios
from tests.numbering import factories


class Scene:
    """A call of 30 s that began two minutes ago, and a clock to move on from its end."""

    def __init__(self, gateway):
        self.gateway = gateway
        self.start = timezone.now().replace(microsecond=0) - timedelta(minutes=2)

    def radio(self, msisdn, *args, **fields):
        return radios.radio(msisdn, *args, **{"at": self.start} | fields)

    def confirm(self, msisdn, *args, **fields):
        radios.deliver(self.gateway, self.radio(msisdn, *args, **fields))

    def report(self, event, seconds, gc_ref="12345299", **fields):
        at = (self.start + timedelta(seconds=seconds)).isoformat()
        body = {"event": event, "gc_ref": gc_ref, "at": at} | fields
        assert self.gateway.post("/api/v1/call-events/", body).status_code < 300
        interpret_pending()

    def locate(self, msisdn="", train="", ci=11171, times=range(-30, 70, 10)):
        """In the area's cell, unless another is given."""
        if msisdn:
            Radio.objects.get_or_create(msisdn=msisdn)
        Fix.objects.bulk_create(
            Fix(msisdn=msisdn, train_number=train, at=at, received_at=at, lac=1, ci=ci)
            for at in (self.start + timedelta(seconds=seconds) for seconds in times)
        )

    def assess(self, after=10):
        return assess_due(self.start + timedelta(seconds=30 + after), budget=60)


@pytest.fixture
def scene(api_as):
    return Scene(api_as("gateway"))


@pytest.fixture
def area(scene):
    factories.ours()
    return factories.area("12345", at=scene.start - timedelta(days=5))
