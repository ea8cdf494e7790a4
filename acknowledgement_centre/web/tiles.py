"""The optional tile server behind the map."""

import re

from django.core.exceptions import ImproperlyConfigured

_URL = re.compile(r"(https?://(?:\{s\}\.)?(?:[a-zA-Z0-9.-]+)(?::[0-9]{1,5})?)(/[!-~]*)")
_PLACEHOLDERS = {"s", "z", "x", "y", "-y", "r"}


def tile_source(url: str) -> str:
    """The server of a tile URL, as the Content-Security-Policy names it; empty without one."""
    if not url:
        return ""
    named = set(re.findall(r"\{([^}]*)\}", url))
    whole = {"z", "x"} <= named <= _PLACEHOLDERS and named & {"y", "-y"}
    if not (whole and (match := _URL.fullmatch(url))):
        # The value is not repeated, because it may hold a key.
        raise ImproperlyConfigured(
            "AC_TILE_URL must be a URL such as https://tiles.example/{z}/{x}/{y}.png."
        )
    return match[1].replace("{s}", "*")
