import pytest

from tests.confirmations.sip.peers import listening


@pytest.fixture(scope="module")
def shared_listener(django_db_setup):
    with listening() as running:
        yield running


@pytest.fixture
def listener(shared_listener, transactional_db):
    return shared_listener
