from functools import partial

import pytest
from django.utils.html import strip_tags

from numbering.models import Network
from sectors.plan import publishing
from tests.sectors.node.pages import traffic
from tests.sectors.plan.drafts import two_sectors


@pytest.fixture
def register(api_as):
    """Cell 1 is in Main (1), cell 3 in Branch (2), and cell 2 in both."""
    Network.objects.update(ours=False)
    Network.objects.filter(mcc_mnc="204-21").update(ours=True)
    two_sectors()
    publishing.publish("planner")
    return partial(traffic.register, api_as("gateway"))


@pytest.fixture
def read(client_as):
    dispatcher = client_as("dispatcher")

    def words(path):
        answer = dispatcher.get(path)
        assert answer.status_code == 200
        return " ".join(strip_tags(answer.text.replace("><", "> <")).split())

    return words
