import psycopg
import pytest

from tests.confirmations.hep.peers import mirror_listening
from tests.support import servers


@pytest.fixture(scope="module")
def shared_mirror(django_db_setup):
    with mirror_listening() as address:
        yield address
    with psycopg.connect(servers.POSTGRES.url, autocommit=True) as database:
        database.execute("DELETE FROM health_heartbeat; DELETE FROM health_mirrorcount")


@pytest.fixture
def mirror(shared_mirror, transactional_db):
    """The address of a `serve_hep` that admits only 127.0.0.1."""
    return shared_mirror
