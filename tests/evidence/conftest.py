import pytest
from django.db import connection

from acknowledgement_centre.evidence.chain import keys, sealing
from tests.support.sealed import store


@pytest.fixture
def ids(db):
    """Three seals of five messages each. The id before the eighth message was never used."""
    found = store(5)
    sealing.seal_pending()
    found += store(2)
    with connection.cursor() as cursor:
        cursor.execute("SELECT nextval('confirmations_message_id_seq')")
    for count in (3, 5):
        found += store(count)
        sealing.seal_pending()
    return found


@pytest.fixture
def public_key(tmp_path):
    path = tmp_path / "public.pem"
    path.write_bytes(keys.as_pem(keys.trusted()))
    return path
