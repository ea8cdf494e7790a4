import json

from django.db import connection

from acknowledgement_centre.calls.board import feed
from acknowledgement_centre.health import heartbeat


def test_a_read_only_database_is_not_blamed_on_the_interpreter(transactional_db):
    assert feed._trouble() == "interpreter"
    try:
        connection.cursor().execute("SET default_transaction_read_only TO on")
        assert feed._trouble() == "storing"
    finally:
        connection.close()
    heartbeat.beat("interpreter")
    assert feed._trouble() is None


def test_a_quiet_socket_is_always_sent_its_status_and_a_busy_one_each_change():
    boards, quiet, busy = feed.Feed(), feed.Subscriber("a", 0), feed.Subscriber("b", 0)
    quiet.resume_from = busy.resume_from = None
    boards._subscribers = {quiet, busy}
    troubles = [None, None, "database", "database", None]
    for trouble in troubles:
        boards._send(busy, '{"type": "calls"}')
        boards._status(trouble)

    def told(subscriber):
        frames = [
            json.loads(subscriber.queue.get_nowait()) for _ in range(subscriber.queue.qsize())
        ]
        return [frame["trouble"] for frame in frames if frame["type"] == "status"]

    assert told(quiet) == troubles
    assert told(busy) == [None, "database", None]
