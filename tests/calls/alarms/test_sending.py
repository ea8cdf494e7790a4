import base64
import email
import email.policy
import hmac
import json
import threading
from contextlib import contextmanager
from datetime import timedelta
from http.server import BaseHTTPRequestHandler
from socketserver import StreamRequestHandler, ThreadingTCPServer

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.utils import timezone

from acknowledgement_centre.calls.alarms import outbox, senders
from acknowledgement_centre.calls.models import AlarmDelivery
from tests.numbering import factories
from tests.support import wait_for

SECRET = "sixteen-bytes-or-more"


class Hook(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.got.append((self.headers, self.rfile.read(int(self.headers["Content-Length"]))))
        self.server.awake.wait(60)
        self.send_response(503 if self.server.down else 204)
        self.end_headers()


class Smtp(StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 mock\r\n")
        for line in self.rfile:
            if line.upper().startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                letter = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.got.append(email.message_from_bytes(letter, policy=email.policy.SMTP))
            refuse = self.server.down and line.upper().startswith(b"MAIL")
            self.wfile.write(b"451 later\r\n" if refuse else b"250 ok\r\n")


@contextmanager
def serving(handler):
    with ThreadingTCPServer(("127.0.0.1", 0), handler) as server:
        server.got, server.down, server.awake = [], False, threading.Event()
        server.awake.set()
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        yield server
        server.awake.set()
        server.shutdown()


@pytest.fixture
def hook(settings):
    with serving(Hook) as server:
        settings.AC_ALARM_WEBHOOK_URL = f"http://127.0.0.1:{server.server_address[1]}/"
        settings.AC_ALARM_WEBHOOK_SECRET = SECRET
        yield server


@pytest.fixture
def smtp(settings):
    with serving(Smtp) as server:
        settings.AC_SMTP_ADDRESS, settings.AC_SMTP_SECURITY = server.server_address, "none"
        settings.AC_ALARM_EMAIL_TO = ["desk@example.org"]
        settings.AC_ALARM_EMAIL_FROM = "centre@example.org"
        yield server


def let_pauses_pass():
    AlarmDelivery.objects.update(due_at=timezone.now())


def test_a_webhook_is_signed_retried_under_one_id_and_cleared_in_order(scene, hook):
    scene.confirm(1, initiator=True)
    scene.assess(after=50)
    scene.confirm(2, wait=55)
    scene.assess(after=56)
    hook.down = True
    assert [senders.send_due("webhook") for _ in range(2)] == [0, 0]
    hook.down = False
    let_pauses_pass()
    assert [senders.send_due("webhook") for _ in range(3)] == [1, 1, 0]
    types = [json.loads(body)["type"] for _, body in hook.got]
    assert types == ["alarm.raised", "alarm.raised", "alarm.cleared"]
    first, again, cleared = (headers["webhook-id"] for headers, _ in hook.got)
    assert first == again != cleared
    headers, body = hook.got[0]
    signed = f"{first}.{headers['webhook-timestamp']}.".encode() + body
    digest = base64.b64encode(hmac.digest(SECRET.encode(), signed, "sha256")).decode()
    assert headers["webhook-signature"] == f"v1,{digest}"


def test_what_a_dead_sender_had_claimed_is_sent_later(scene, hook):
    scene.confirm(1, cause=0x02)
    scene.assess()
    assert outbox.claim("webhook", 1)
    assert senders.send_due("webhook") == 0
    let_pauses_pass()
    assert senders.send_due("webhook") == 1


def test_alarms_that_waited_for_the_mail_server_share_a_letter(scene, smtp):
    scene.confirm(1, cause=0x02)
    scene.confirm(2, cause=0x02)
    scene.assess()
    smtp.down = True
    assert senders.send_due("email") == 0
    assert AlarmDelivery.objects.first().fault == "answered with status 451"
    smtp.down = False
    let_pauses_pass()
    assert senders.send_due("email") == 2
    (letter,) = smtp.got
    assert letter["Subject"] == "Alarms: 2 raised, 0 cleared"
    assert "MSISDN 2 lost its radio link" in letter.get_content()


def test_an_area_name_stays_text_in_the_subject(scene, smtp):
    factories.area("12345", "Zürich", at=scene.start - timedelta(days=1))
    scene.confirm(1, cause=0x02)
    scene.assess()
    delivery = AlarmDelivery.objects.get()
    delivery.payload["data"]["call"]["area"] += "\r\nBcc: other@example.org"
    delivery.save()
    senders.send_due("email")
    assert smtp.got[0]["Bcc"] is None
    assert smtp.got[0]["Subject"].endswith("Area 12345 Zürich Bcc: other@example.org")


def test_a_mail_server_without_tls_gets_no_letter_unless_that_is_allowed(scene, smtp, settings):
    settings.AC_SMTP_SECURITY = "starttls"
    scene.confirm(1, cause=0x02)
    scene.assess()
    assert (senders.send_due("email"), smtp.got) == (0, [])


@pytest.mark.django_db(transaction=True)
def test_a_stalled_webhook_holds_up_neither_the_task_nor_the_mail(scene, hook, smtp, monkeypatch):
    monkeypatch.setitem(senders._PAUSES, "email", 0)
    hook.awake.clear()
    scene.confirm(1, cause=0x02)
    scene.assess()
    senders.keep_sending()
    wait_for(lambda: hook.got and not outbox.unsent("email"))
    assert outbox.unsent("webhook").get().attempts == 0
    hook.awake.set()
    for thread in senders._threads.values():
        thread.join(60)
    assert not outbox.unsent("webhook")


def test_mail_without_a_sender_is_refused_at_the_start(smtp, settings):
    senders.check_settings()
    settings.AC_ALARM_EMAIL_FROM = ""
    with pytest.raises(ImproperlyConfigured, match="AC_ALARM_EMAIL_FROM"):
        senders.check_settings()


@pytest.mark.parametrize(("channel", "cause"), [("email", "status 451"), ("webhook", "status 503")])
def test_alarms_that_do_not_go_out_are_a_problem_until_they_do(
    scene, hook, smtp, api_as, channel, cause
):
    def said():
        found = api_as("planner").get("/api/v1/status/").json()["problems"]
        return [each["advice"] for each in found if each["kind"] == "alarm-delivery"]

    scene.confirm(1, cause=0x02)
    scene.assess()
    assert said() == []
    hook.down = smtp.down = True
    senders.send_due(channel)
    (advice,) = said()
    assert cause in advice
    metrics = scene.gateway.get("/metrics").text
    assert f'ackcentre_alarm_channel_up{{channel="{channel}"}} 0' in metrics
    hook.down = smtp.down = False
    let_pauses_pass()
    senders.send_due(channel)
    assert said() == []
