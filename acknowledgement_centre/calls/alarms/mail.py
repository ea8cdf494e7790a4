"""Sends alarms by e-mail. Those that are due together share one message."""

import logging
import smtplib
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.smtp import EmailBackend
from django.utils import timezone

log = logging.getLogger(__name__)

TIMEOUT = 10  # seconds, for each step of the exchange


def send(payloads: Sequence[dict[str, Any]]) -> str:
    """Returns why the mail server did not take the message for everyone, or nothing if it did."""
    assert settings.AC_SMTP_ADDRESS  # checked at the start
    host, port = settings.AC_SMTP_ADDRESS
    letter = _letter(payloads)
    backend = EmailBackend(
        host,
        port,
        settings.AC_SMTP_USER,
        settings.AC_SMTP_PASSWORD,
        use_tls=settings.AC_SMTP_SECURITY == "starttls",
        use_ssl=settings.AC_SMTP_SECURITY == "tls",
        timeout=TIMEOUT,
    )
    try:
        with backend:
            assert backend.connection is not None
            # Django's own `send` does not tell when only some recipients were refused.
            refused = backend.connection.sendmail(
                letter.from_email, letter.to, b"\r\n".join(letter.message().as_bytes().splitlines())
            )
    except smtplib.SMTPRecipientsRefused:
        return "refused every recipient"
    except smtplib.SMTPResponseException as error:
        return f"answered with status {error.smtp_code}"
    except (OSError, ValueError) as error:
        return f"gave no proper answer ({type(error).__name__})"
    later = [address for address, (status, _) in refused.items() if status < 500]
    if refused and not later:  # trying again would only repeat the letter to the others
        log.warning("The mail server refuses alarms for %s", ", ".join(refused))
    return f"put off the letter to {', '.join(later)}" if later else ""


def _letter(payloads: Sequence[dict[str, Any]]) -> EmailMessage:
    if len(payloads) == 1:
        subject = f"{_heading(payloads[0])}, {payloads[0]['data']['call']['area']}"
    else:
        raised = sum(payload["type"] == "alarm.raised" for payload in payloads)
        subject = f"Alarms: {raised} raised, {len(payloads) - raised} cleared"
    # An area's name is a user's text, and must neither end the header nor be decoded.
    subject = " ".join("".join(c if c.isprintable() else " " for c in subject).split())
    return EmailMessage(
        subject.replace("=?", "= ?")[:200],
        "\n".join(map(_paragraph, payloads)),
        settings.AC_ALARM_EMAIL_FROM,
        settings.AC_ALARM_EMAIL_TO,
        headers={"Auto-Submitted": "auto-generated"},  # RFC 3834: no out-of-office replies
    )


def _heading(payload: dict[str, Any]) -> str:
    alarm = payload["data"]
    marks = "".join(f"[{mark.title()}] " for mark in ("simulated", "test") if alarm[mark])
    return f"{marks}{'Alarm' if payload['type'] == 'alarm.raised' else 'Cleared'}: {alarm['title']}"


def _paragraph(payload: dict[str, Any]) -> str:
    alarm, call = payload["data"], payload["data"]["call"]
    started = timezone.localtime(datetime.fromisoformat(call["started_at"]))
    text = alarm["text"] if payload["type"] == "alarm.raised" else f"It said: {alarm['text']}"
    return (
        f"{_heading(payload)}\n{text}\n"
        f"{call['kind']}, {call['area']}, started about {started:%Y-%m-%d %H:%M:%S %Z}\n"
        f"{call['url']}\n"
    )
