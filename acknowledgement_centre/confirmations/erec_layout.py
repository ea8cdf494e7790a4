"""The eREC layout that this installation uses."""

from functools import cache
from pathlib import Path

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from acknowledgement_centre.confirmations.wire.erec import BadLayout, Layout


def erec_layout() -> Layout:
    return _read(settings.AC_EREC_LAYOUT.strip())


@cache
def _read(setting: str) -> Layout:
    """The setting is a JSON object, or the path of a file that holds one."""
    try:
        inline = not setting or setting.startswith("{")
        return Layout.parse(setting if inline else Path(setting).read_text("utf-8-sig"))
    except (BadLayout, OSError, UnicodeError) as error:
        raise ImproperlyConfigured(f"AC_EREC_LAYOUT: {error}.") from None
