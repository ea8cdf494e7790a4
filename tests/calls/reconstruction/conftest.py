import pytest

from acknowledgement_centre.purpose import Purpose
from acknowledgement_centre.simulator.seeding import seed
from tests.calls.reconstruction.stage import Stage


@pytest.fixture
def stage(db):
    Purpose.objects.update_or_create(defaults={"demo": True})
    assert seed()
    return Stage()
