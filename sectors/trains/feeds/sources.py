"""Reads AC_POSITION_FEEDS. The settings module imports this, so it knows no models.

No message repeats any part of a URL, because a key may stand anywhere in it.
"""

import re
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit
from zoneinfo import ZoneInfo

from django.core.exceptions import ImproperlyConfigured

STALE_AFTER = 120  # seconds, unless the feed's option says otherwise
GTFS_FIELDS = ("vehicle.id", "vehicle.label", "trip_id", "entity.id", "")
_OPTIONS = ("name", "train_field", "gtfs", "zone", "stale", "header")
_HEADER = re.compile(r"([-\w]+): *([ -~]+)", re.A)


@dataclass(frozen=True, slots=True)
class Source:
    """A feed that the centre polls or, with no URL, one that is posted to it."""

    name: str
    url: str = field(default="", repr=False)
    headers: tuple[tuple[str, str], ...] = field(default=(), repr=False)
    train_field: str = ""
    gtfs: str = ""
    zone: str = ""
    stale_after: int = STALE_AFTER


def polled(text: str) -> list[Source]:
    """Parses URLs separated by spaces. Options may follow a #, and are never sent to the server."""
    sources: list[Source] = []
    for count, word in enumerate(text.split(), 1):
        try:
            sources.append(_source(word, {source.name for source in sources}))
        except _Fault as fault:
            raise ImproperlyConfigured(f"Feed {count} of AC_POSITION_FEEDS {fault}.") from None
    return sources


def posted(words: list[str]) -> list[Source]:
    """Parses token names. Each may be followed by a colon and the seconds it may be silent."""
    sources = {}
    for word in words:
        match = re.fullmatch(r"(.+):([1-9][0-9]{0,6})", word)
        name, seconds = (match[1], int(match[2])) if match else (word, STALE_AFTER)
        sources[name] = Source(f"{name} (token)", stale_after=seconds)
    return list(sources.values())


class _Fault(Exception):
    pass


def _source(word: str, taken: set[str]) -> Source:
    url, _, fragment = word.partition("#")
    host = _host(url)
    if word.count("@") > urlsplit(url).netloc.count("@"):
        host = "unnamed"  # a password with a / or a # in it would pass for the host
    pairs = [(key, unquote(value)) for key, _, value in _pairs(fragment)]
    if any(key not in _OPTIONS or not value for key, value in pairs):
        raise _Fault(f"has an unknown or empty option after its #. Known: {', '.join(_OPTIONS)}")
    headers = [_HEADER.fullmatch(value) for key, value in pairs if key == "header"]
    if not all(headers):
        raise _Fault("has a header that is not written like header=Name:value")
    options = dict(pairs)
    if not re.fullmatch("[1-9][0-9]{0,6}", stale := options.get("stale", str(STALE_AFTER))):
        raise _Fault("must give the option stale in seconds")
    try:
        ZoneInfo(options.get("zone", "UTC"))
    except (KeyError, ValueError, OSError):
        raise _Fault("must give the option zone like Europe/Berlin") from None
    if (name := options.get("name", "")) in taken or not name.isprintable():
        raise _Fault("needs a printable name of its own")
    numbered = (f"{host} ({count})" for count in range(2, len(taken) + 3))
    return Source(
        name or next(free for free in (host, *numbered) if free not in taken),
        url,
        tuple((match[1], match[2]) for match in headers if match),
        train_field=options.get("train_field", ""),
        gtfs=options.get("gtfs", ""),
        zone=options.get("zone", ""),
        stale_after=int(stale),
    )


def _pairs(fragment: str) -> list[tuple[str, str, str]]:
    """Unlike in a query, a + stays a +, since keys often hold one."""
    return [pair.partition("=") for pair in fragment.split("&") if pair]


def _host(url: str) -> str:
    try:
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return parts.netloc.rpartition("@")[2]
    except ValueError:
        pass
    raise _Fault("must be a URL such as https://host/path")
