"""What every feed is read into, and the checks that all formats share."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime, tzinfo

from sectors.trains.numbers import LONGEST, train_number

MOST_ITEMS = 100_000  # in one document
WORST_ACCURACY = 10_000  # metres
TOP_SPEED = 1_000  # km/h
KMH_PER_MS = 3.6
TOO_MANY = f"It holds more than {MOST_ITEMS:,} items. Split it."

_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[-+]\d\d:?\d\d)?", re.A)


class Unreadable(ValueError):
    """The whole document cannot be read. The message says why in a sentence."""


class BadItem(ValueError):
    """One item cannot be read. The message says why in a sentence."""


@dataclass(frozen=True, slots=True)
class Choices:
    """The options for reading a document, which it does not state itself."""

    train_field: str = ""  # for this document, whatever its format
    gtfs_field: str = ""  # the defaults for each format
    siri_field: str = ""
    trips: Mapping[str, str] = field(default_factory=dict)  # trip_id to trip_short_name
    zone: tzinfo | None = None  # of times that state none


@dataclass(frozen=True, slots=True)
class Sighting:
    """A train at a time, at coordinates or else at a coded location."""

    item: str  # where it stands in the document, in words
    train_number: str
    at: datetime
    lat: float | None = None
    lon: float | None = None
    accuracy: int | None = None  # metres
    speed: int | None = None  # km/h
    heading: int | None = None
    location: tuple[str, int] | None = None  # a country and its primary location code


@dataclass(frozen=True, slots=True)
class Skipped:
    item: str
    reason: str

    def __str__(self) -> str:
        return f"{self.item}: {self.reason}"


@dataclass(frozen=True, slots=True)
class Document:
    format: str
    sightings: tuple[Sighting, ...]
    skipped: tuple[Skipped, ...]
    made_at: datetime | None = None
    notes: tuple[str, ...] = ()


def quoted(text: str) -> str:
    """Makes untrusted text short and printable, for a message."""
    shown = "".join(letter if letter.isprintable() else "?" for letter in text[:60])
    return f"“{shown}{'…' * (len(text) > 60)}”"


def checked_number(text: str) -> str:
    number = train_number(text)
    if len(number) > LONGEST:
        raise BadItem(f"The train number {quoted(text)} is longer than {LONGEST} characters.")
    if not (number.isprintable() and any(map(str.isalnum, number))):
        raise BadItem(f"{quoted(text)} is not a train number.")
    return number


def coordinates(lat: float | str, lon: float | str) -> tuple[float, float]:
    north, east = _number(lat), _number(lon)
    if north is None or east is None or abs(north) > 90 or abs(east) > 180:
        raise BadItem(f"{quoted(f'{lat}, {lon}')} is not a latitude and a longitude in degrees.")
    return north, east


def speed(value: float | str, to_kmh: float = 1) -> int | None:
    """Returns km/h, or None for an impossible value, so that the position is still used.

    The next two functions treat impossible values in the same way.
    """
    number = _number(value)
    return (
        None if number is None or not 0 <= number * to_kmh <= TOP_SPEED else round(number * to_kmh)
    )


def heading(value: float | str) -> int | None:
    number = _number(value)
    return None if number is None or not 0 <= number <= 360 else round(number)


def accuracy(value: float | str) -> int | None:
    number = _number(value)
    if number is not None and number > WORST_ACCURACY:
        raise BadItem(f"Its position is vaguer than {WORST_ACCURACY:,} m.")
    return None if number is None or number <= 0 else math.ceil(number)


def moment(text: str, zone: tzinfo | None) -> datetime:
    """An xs:dateTime, in UTC."""
    try:
        found = datetime.fromisoformat(text) if _TIME.fullmatch(text) else None
    except ValueError:
        found = None
    if found is None or not 1970 < found.year < 3000:
        raise BadItem(f"{quoted(text)} is not a date and time." if text else "It has no time.")
    if found.tzinfo is None:
        if zone is None:
            raise BadItem(f"{quoted(text)} has no time zone. Give the option “zone”.")
        found = found.replace(tzinfo=zone)
        if found.utcoffset() != found.replace(fold=1).utcoffset():
            raise BadItem(f"{quoted(text)} has no time zone, and the clocks changed in that hour.")
    return found.astimezone(UTC)


def _number(value: float | str) -> float | None:
    try:
        number = float(value)
    except ValueError:
        return None
    return number if math.isfinite(number) else None
