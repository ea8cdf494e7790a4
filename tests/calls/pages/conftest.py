from functools import partial

import pytest
from django.utils.html import strip_tags

from tests.calls.pages import radios


@pytest.fixture
def deliver(api_as):
    return partial(radios.deliver, api_as("gateway"))


@pytest.fixture
def dispatcher(client_as):
    return client_as("dispatcher")


@pytest.fixture
def read(dispatcher):
    """The words of a page, as a dispatcher sees them."""

    def words(path):
        answer = dispatcher.get(path)
        assert answer.status_code == 200
        return " ".join(strip_tags(answer.text.replace("><", "> <")).split())

    return words
