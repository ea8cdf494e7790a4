import gzip
import threading
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.utils import timezone

from acknowledgement_centre.calls.board import system_alarms
from sectors.node.models import Fix
from sectors.trains.feeds import fetching, liveness, polling, sources
from sectors.trains.models import Feed
from sectors.trains.wire import formats
from tests.sectors.trains.feeds.documents import NOON, gtfs, vehicle
from tests.support import wait_for


class Publisher(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.headers)
        if self.path.startswith("/slow"):
            self.server.released.wait(20)
        self.send_response(self.server.status)
        self.send_header("Content-Encoding", "gzip")
        self.end_headers()
        self.wfile.write(gzip.compress(self.server.body))

    def log_message(self, *args):
        pass


@pytest.fixture
def publisher(settings, db):
    with ThreadingHTTPServer(("127.0.0.1", 0), Publisher) as server:
        server.asked, server.released, server.status = [], threading.Event(), 200
        server.body = gtfs(vehicle(), at=timezone.now())
        server.url = f"http://user:secret@127.0.0.1:{server.server_port}"
        options = "name=North&header=X-Key:a+secret"
        settings.AC_POSITION_FEEDS = sources.polled(f"{server.url}/secret?k=a,secret#{options}")
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        yield server
        server.released.set()
        server.shutdown()


@pytest.fixture
def poll(settings):
    def again():
        Feed.objects.update(due_at=None)
        assert polling.poll(settings.AC_POSITION_FEEDS[0])
        return liveness.health()[0]

    return again


def test_a_feed_that_repeats_itself_is_stored_once_and_polled_by_one_node(
    publisher, poll, settings
):
    assert [poll().state, poll().state, Fix.objects.count()] == ["live", "live", 1]
    assert not polling.poll(settings.AC_POSITION_FEEDS[0])
    assert [asked["X-Key"] for asked in publisher.asked] == ["a+secret"] * 2
    assert "position feed" not in system_alarms.rendered()


def test_a_silent_feed_shows_everywhere_and_its_secrets_nowhere(publisher, poll, client_as, caplog):
    poll()
    publisher.status = 503
    assert poll().state == "live"
    Feed.objects.update(answered_at=timezone.now() - timedelta(seconds=46))
    client = client_as("dispatcher")
    board, status, metrics = (
        system_alarms.rendered(),
        client.get("/status/"),
        client.get("/metrics"),
    )
    assert "The position feed North is silent" in board
    assert "North is silent" in status.text and "status 503" in status.text
    assert 'ackcentre_feed_up{feed="North"} 0.0' in metrics.text
    assert "secret" not in board + status.text + metrics.text + caplog.text
    publisher.status = 200
    assert poll().state == "live"


@pytest.mark.parametrize(
    ("vehicles", "is_recent", "state"),
    [
        ([vehicle()], False, "stale"),
        ([vehicle(position=None)], True, "stale"),
        ([vehicle(position={"latitude": 0, "longitude": 0})], True, "stale"),
        ([], False, "stale"),
        ([], True, "live"),
    ],
)
def test_a_feed_with_no_recent_position_is_stale(publisher, poll, vehicles, is_recent, state):
    publisher.body = gtfs(*vehicles, at=timezone.now() if is_recent else NOON)
    assert poll().state == state


def test_a_polled_list_loses_only_its_malformed_item(publisher, poll):
    publisher.body = b'[{"train_number": "5", "lat": 52, "lon": 5}, {"lat": 99}, 7]'
    feed = poll()
    assert (feed.state, feed.positions, feed.skipped) == ("live", 1, 2)
    assert "item 1: lat" in feed.remark


def test_an_answer_is_limited_in_time_and_size(publisher, poll, settings, monkeypatch):
    monkeypatch.setattr(formats, "MOST_BYTES", 10)
    assert "larger than" in poll().remark
    monkeypatch.setattr(fetching, "TIMEOUT", 0.2)
    settings.AC_POSITION_FEEDS = sources.polled(f"{publisher.url}/slow")
    feed = poll()
    assert (feed.state, feed.remark) == ("silent", "It did not answer within 0.2 s.")


@pytest.mark.django_db(transaction=True)
def test_a_slow_feed_holds_up_no_other(publisher, settings):
    settings.AC_POSITION_FEEDS = sources.polled(f"{publisher.url}/slow {publisher.url}/quick")
    slow, quick = polling.start_all()
    quick.join()
    wait_for(lambda: len(publisher.asked) == 2)
    assert [feed.state for feed in liveness.health()] == ["starting", "live"]
    (again,) = polling.start_all()
    publisher.released.set()
    slow.join(), again.join()


def test_a_feed_is_named_by_its_host_and_never_by_a_password():
    found = sources.polled("http://u:p@host/a http://host/b http://user:123/4@host/")
    assert [source.name for source in found] == ["host", "host (2)", "unnamed"]


def test_a_sender_that_posts_can_be_watched(api_as, settings):
    settings.AC_POSITION_SENDERS = sources.posted(["gateway:600"])
    assert liveness.health()[0].state == "silent"
    api_as("gateway").post("/api/v1/positions/", {"train_number": "5", "lat": 52, "lon": 5})
    assert liveness.health()[0].state == "live"
    Feed.objects.update(answered_at=timezone.now() - timedelta(seconds=601))
    assert liveness.health()[0].state == "silent"


@pytest.mark.parametrize(
    "word",
    [
        "ftp://secret",
        "http://host:secret/",
        "http://host/#secret",
        "http://host/#header=secret",
        "http://host/#stale=secret",
        "http://host/#zone=secret",
    ],
)
def test_a_wrong_setting_is_refused_without_being_repeated(word):
    with pytest.raises(ImproperlyConfigured, match="Feed 2 of AC_POSITION_FEEDS") as refusal:
        sources.polled(f"https://example.org/ {word}")
    assert "secret" not in str(refusal.value)
