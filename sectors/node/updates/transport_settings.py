"""Checks the operator's settings for both transports."""

import re

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from ac_core import webhooks


def check() -> None:
    if settings.AC_USSD_WEBHOOK_URL:
        try:
            webhooks.key_of(settings.AC_USSD_WEBHOOK_SECRET)
        except ValueError:
            raise ImproperlyConfigured(
                "AC_USSD_WEBHOOK_URL needs AC_USSD_WEBHOOK_SECRET: whsec_ and a key in base64, "
                f"or plain text. The key has at least {webhooks.MIN_KEY} bytes."
            ) from None
    if not re.fullmatch(r"[A-Za-z0-9_.-]{1,48}", settings.AC_GSUP_ENTITY):
        raise ImproperlyConfigured(
            "AC_GSUP_ENTITY must be up to 48 letters, digits, dots, hyphens or underscores; "
            f"got {settings.AC_GSUP_ENTITY!r}."
        )
