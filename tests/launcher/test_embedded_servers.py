import pytest
import redis
from django.db import connection


@pytest.mark.django_db(transaction=True)
def test_the_embedded_database_is_durable_and_has_no_tcp_port():
    with connection.cursor() as cursor:
        cursor.execute("SELECT name, setting FROM pg_settings")
        found = dict(cursor.fetchall())
    assert found["server_version"].startswith("18.")
    assert (found["fsync"], found["synchronous_commit"]) == ("on", "on")
    assert found["listen_addresses"] == ""


def test_the_embedded_redis_has_no_tcp_port(redis_server):
    with redis.Redis.from_url(redis_server.url) as client:
        assert client.config_get("port") == {"port": "0"}
