from datetime import timedelta

import pytest
from django.utils import timezone

from acknowledgement_centre.calls.alarming.assessing import assess_due
from tests.calls.pages import radios


class Scene:
    """A call of 30 s that began two minutes ago, and a clock to move on from its end."""

    def __init__(self, gateway):
        self.gateway = gateway
        self.start = timezone.now().replace(microsecond=0) - timedelta(minutes=2)

    def radio(self, msisdn, *args, **fields):
        return radios.radio(msisdn, *args, **{"at": self.start} | fields)

    def confirm(self, msisdn, *args, **fields):
        radios.deliver(self.gateway, self.radio(msisdn, *args, **fields))

    def assess(self, after=10):
        return assess_due(self.start + timedelta(seconds=30 + after), budget=60)


@pytest.fixture
def scene(api_as):
    return Scene(api_as("gateway"))
