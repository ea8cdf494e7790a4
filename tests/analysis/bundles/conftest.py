from datetime import timedelta

import pytest

from tests.analysis.bundles.inquiry import Inquiry
from tests.calls.alarms.conftest import Scene
from tests.numbering import factories


@pytest.fixture
def inquiry(api_as, tmp_path):
    return Inquiry(api_as("analyst"), tmp_path)


@pytest.fixture
def scene(api_as):
    """Train 1 calls for 30 s, train 2 leaves after 9 s, and train 3 is silent."""
    scene = Scene(api_as("gateway"))
    factories.ours()
    factories.area("12345", at=scene.start - timedelta(days=1))
    for train in "123":
        scene.locate(train=train)
    scene.locate(train="777777", ci=9)
    scene.report("start", 0, switch_call_id="a")
    scene.report("end", 30, switch_call_id="a")
    scene.confirm(3101, fnr="03120000101", initiator=True)
    scene.confirm(3102, fnr="03120000201", lasted=9, cause=0x10)
    return scene
