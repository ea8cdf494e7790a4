import asyncio
import json
import re
import threading
from collections import Counter
from contextlib import contextmanager, suppress
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.utils import timezone

from ac_core import webhooks
from acknowledgement_centre import retired
from harness.centre import CHECKOUT
from sectors.node.models import NetworkSettings, Update
from sectors.node.outbox import claims, gateway
from sectors.node.updates import transport_settings
from tests.support import free_port, wait_for

SECRET = "whsec_" + "c2ltdWxhdGVk" * 3
CONFIRMED = b'{"result": "confirmed"}'


class Mock(ThreadingHTTPServer):
    request_queue_size = 512


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.seen.append((self.headers, body))
        script = self.server.scripts.get(json.loads(body)["msisdn"])
        if (answer := script.pop(0) if script else (200, CONFIRMED)) is None:
            self.server.over.wait()
            return
        with suppress(OSError):
            self.send_response(answer[0])
            self.send_header("Location", "/elsewhere")
            self.end_headers()
            self.wfile.write(answer[1])

    def log_message(self, *_):
        pass


@pytest.fixture
def mock(settings):
    with Mock(("127.0.0.1", 0), Handler) as server:
        server.seen, server.scripts, server.over = [], {}, threading.Event()
        settings.AC_USSD_WEBHOOK_URL = f"http://127.0.0.1:{server.server_port}/"
        settings.AC_USSD_WEBHOOK_SECRET = SECRET
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        yield server
        server.over.set()
        server.shutdown()


@pytest.fixture(autouse=True)
def claims_outlast_a_busy_machine(monkeypatch):
    monkeypatch.setattr(claims, "GRACE", timedelta(minutes=5))


def all_settled():
    """Lets the pause after each finished attempt pass."""
    unsettled = Update.objects.exclude(due_at=None)
    for pk in unsettled.exclude(fault="").values_list("pk", flat=True):
        unsettled.exclude(fault="").filter(pk=pk).update(due_at=timezone.now())
    return not unsettled.exists()


@contextmanager
def senders(count=1):
    stop = threading.Event()

    async def run():
        tasks = [asyncio.create_task(gateway.serve()) for _ in range(count)]
        await asyncio.to_thread(stop.wait)
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)

    thread = threading.Thread(target=lambda: asyncio.run(run()))
    thread.start()
    try:
        yield
        wait_for(all_settled)
    finally:
        stop.set()
        thread.join()


def test_the_manuals_recipe_verifies_a_post(mock, settings):
    manual, names = (CHECKOUT / "docs/reference/ussd.md").read_text(), {}
    exec(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], names)
    answer = retired.post_webhook(settings.AC_USSD_WEBHOOK_URL, SECRET, "a-1", {"msisdn": "1"}, 30)
    assert answer == webhooks.Answer(200, CONFIRMED)
    [(headers, body)] = mock.seen
    assert names["genuine"](SECRET, headers, body)
    assert not names["genuine"](SECRET, headers, body + b" ")


def test_a_receiver_that_is_down_is_named_without_its_url():
    with pytest.raises(webhooks.Undelivered, match=r"^could not be reached: connection refused$"):
        retired.post_webhook(f"http://127.0.0.1:{free_port()}/", SECRET, "a-1", {}, 30)


@pytest.mark.django_db(transaction=True)
def test_only_the_radios_answer_confirms(mock, queue):
    NetworkSettings.objects.update(timeout=60)
    absent = b'{"result": "failed", "reason": "absent\\u0000subscriber"}'
    cases = [
        ([(200, CONFIRMED)], "confirmed", ""),
        ([(503, CONFIRMED), (200, CONFIRMED)], "confirmed", ""),
        ([(202, b"")] * 2, "unconfirmed", "no answer from the radio"),
        ([(200, CONFIRMED + b" " * 20_000)] * 2, "unconfirmed", "no answer from the radio"),
        ([(200, absent)] * 2, "failed", "absent subscriber"),
        ([(307, b"")] * 2, "failed", "status 307"),
    ]
    mock.scripts = {str(number): list(case[0]) for number, case in enumerate(cases)}
    with senders():
        updates = [queue(msisdn) for msisdn in mock.scripts]
    bodies = [json.loads(body) for _, body in mock.seen]
    for update, (answers, state, fault) in zip(updates, cases, strict=True):
        update.refresh_from_db()
        assert (update.state, update.attempts) == (state, len(answers)) and fault in update.fault
        sent = {"id": update.id, "msisdn": update.msisdn, "text": update.text}
        assert bodies.count(sent) == len(answers)


@pytest.mark.django_db(transaction=True)
def test_a_silent_gateway_is_given_up(mock, queue):
    mock.scripts = {"1": [None] * 2}
    with senders():
        update = queue("1")
    update.refresh_from_db()
    assert (update.state, update.attempts) == ("failed", 2)
    assert "did not answer within 1 s" in update.fault


@pytest.mark.django_db(transaction=True)
def test_several_senders_send_nothing_twice_and_nothing_out_of_order(mock, queue):
    NetworkSettings.objects.update(timeout=60)
    with senders(3):
        newest = {str(n % 10): queue(str(n % 10)).id for n in range(200)}
    bodies = [json.loads(body) for _, body in mock.seen]
    assert set(Counter(body["id"] for body in bodies).values()) == {1}
    for msisdn, last in newest.items():
        ids = [body["id"] for body in bodies if body["msisdn"] == msisdn]
        assert ids == sorted(ids) and ids[-1] == last


@pytest.mark.django_db(transaction=True)
def test_without_its_transport_an_update_fails_at_once(queue):
    with senders():
        updates = {"AC_USSD_WEBHOOK_URL": queue("1"), "AC_GSUP_ADDRESS": queue("2", "gsup")}
    for variable, update in updates.items():
        update.refresh_from_db()
        assert (update.state, update.attempts) == ("failed", 1) and variable in update.fault


@pytest.mark.parametrize("secret", ["", "short", "whsec_not base64, though long enough"])
def test_a_webhook_needs_a_proper_secret(settings, secret):
    settings.AC_USSD_WEBHOOK_URL, settings.AC_USSD_WEBHOOK_SECRET = "http://127.0.0.1/", secret
    with pytest.raises(ImproperlyConfigured, match="AC_USSD_WEBHOOK_SECRET"):
        transport_settings.check()
