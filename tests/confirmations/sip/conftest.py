import pytest

from tests.confirmations.sip.peers import listening_for_several_tests


@pytest.fixture(scope="module")
def shared_listener(django_db_setup):
    with listening_for_several_tests() as running:
        yield running


@pytest.fixture
def listener(shared_listener, transactional_db):
    return shared_listener
