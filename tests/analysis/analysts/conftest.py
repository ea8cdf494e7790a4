from functools import partial

import pytest

from acknowledgement_centre.calls.models import Call
from tests.calls.pages import radios
from tests.calls.pages.radios import radio


@pytest.fixture
def deliver(api_as):
    return partial(radios.deliver, api_as("gateway"))


@pytest.fixture
def analyst(client_as):
    return client_as("analyst")


@pytest.fixture
def api(api_as):
    return api_as("analyst")


@pytest.fixture
def calls(deliver):
    """The ids of two calls in one area, ten minutes apart. Each is that of its first radio."""
    deliver(
        radio(3101, fnr="03120055501"),
        radio(3102, fnr="03120077701", initiator=True),
        radio(3103, fnr="03120088801", lasted=10, cause=0x10),
        radio(3104, fnr="03120099901", start=600, initiator=True),
    )
    return list(Call.objects.order_by("started_at").values_list("id", flat=True))


@pytest.fixture
def incident(api, calls):
    """The API address of a file that holds the first call."""
    path = f"/api/v1/incidents/{api.post('/api/v1/incidents/', {'title': 'Near miss'}).data['id']}/"
    assert api.post(f"{path}add-call/", {"call": calls[0]}).status_code == 200
    return path
