"""GTFS-Realtime vehicle positions."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from operator import attrgetter

from google.protobuf.message import DecodeError
from google.transit.gtfs_realtime_pb2 import FeedEntity, FeedHeader

from sectors.trains.wire import sightings
from sectors.trains.wire.sightings import (
    BadItem,
    Choices,
    Document,
    Sighting,
    Skipped,
    Unreadable,
    quoted,
)

FORMAT = "GTFS-Realtime"
# Where a train's number may stand. With no choice made, the first that is filled counts.
FIELDS = {
    "vehicle.id": attrgetter("vehicle.vehicle.id"),
    "vehicle.label": attrgetter("vehicle.vehicle.label"),
    "trip_id": attrgetter("vehicle.trip.trip_id"),
    "entity.id": attrgetter("id"),
}
_HEADER, _ENTITY = 1, 2  # the fields of FeedMessage
_LAST_SECOND = 32_503_680_000  # the year 3000
_DAMAGED = "The GTFS-Realtime feed is damaged or incomplete."


def read(data: bytes, choices: Choices) -> Document:
    chosen = choices.train_field or choices.gtfs_field
    if chosen and chosen not in FIELDS:
        raise Unreadable(f"In {FORMAT} the train field is one of {', '.join(FIELDS)}.")
    made_at, parts, is_whole = _split(data)
    found, skipped, others, untimetabled = [], [], 0, 0
    for count, part in enumerate(parts, 1):
        item, entity = f"entity {count}", FeedEntity()
        try:
            entity.MergeFromString(part)
            if entity.id:
                item += f" {quoted(_text(entity.id))}"
            if entity.HasField("vehicle") and not entity.is_deleted:
                name = "" if chosen else choices.trips.get(_text(entity.vehicle.trip.trip_id), "")
                found.append(_sighting(item, entity, name or _name(entity, chosen), made_at))
                untimetabled += bool(choices.trips and not chosen and not name)
            elif not entity.is_deleted:
                others += 1
        except (DecodeError, UnicodeDecodeError):
            skipped.append(Skipped(item, "It is damaged."))
        except BadItem as error:
            skipped.append(Skipped(item, str(error)))
    if others and not (found or skipped):
        raise Unreadable(
            f"This {FORMAT} feed holds trip updates or alerts, but no vehicle positions. "
            "Use the publisher's feed of vehicle positions."
        )
    if not is_whole:
        if not found:
            raise Unreadable(_DAMAGED)
        skipped.append(Skipped(f"what follows entity {len(parts)}", "It is damaged or cut off."))
    notes = []
    if untimetabled:
        notes.append(
            f"The static GTFS has no trip_short_name for {untimetabled:,} of the trains, "
            "so they are named as their vehicles are. It may be out of date."
        )
    return Document(FORMAT, tuple(found), tuple(skipped), made_at, tuple(notes))


def _name(entity: FeedEntity, chosen: str) -> str:
    for name in [chosen] if chosen else FIELDS:
        if text := _text(FIELDS[name](entity)).strip():
            return text
    raise BadItem(f"It has no {chosen or 'vehicle or trip'} to name the train.")


def _sighting(item: str, entity: FeedEntity, name: str, made_at: datetime | None) -> Sighting:
    # A field that was not sent reads as 0, so each is asked whether it was.
    place, stamp = entity.vehicle.position, entity.vehicle.timestamp
    if not (place.HasField("latitude") and place.HasField("longitude")):
        raise BadItem("It has no position.")
    if (at := _moment(stamp) if stamp else made_at) is None:
        raise BadItem(f"{stamp} is not a time in seconds." if stamp else "It has no time.")
    lat, lon = sightings.coordinates(place.latitude, place.longitude)
    has_speed = place.HasField("speed")
    return Sighting(
        item,
        sightings.checked_number(name),
        at,
        round(lat, 6),  # the further digits of a 32-bit float mean nothing
        round(lon, 6),
        speed=sightings.speed(place.speed, sightings.KMH_PER_MS) if has_speed else None,
        heading=sightings.heading(place.bearing) if place.HasField("bearing") else None,
    )


def _moment(seconds: int) -> datetime | None:
    return datetime.fromtimestamp(seconds, UTC) if 0 < seconds < _LAST_SECOND else None


def _text(value: str | bytes) -> str:
    """The library gives bytes for a string that is not UTF-8."""
    return value.decode(errors="replace") if isinstance(value, bytes) else value


def _split(data: bytes) -> tuple[datetime | None, list[bytes], bool]:
    """The feed's time, its entities undecoded, and whether it ended properly. The library would
    refuse a whole feed for one damaged entity, and would decode any number of them."""
    header, parts, is_whole = FeedHeader(), [], False
    with suppress(DecodeError):
        for count, (number, content) in enumerate(_fields(data)):
            if count > sightings.MOST_ITEMS:
                raise Unreadable(sightings.TOO_MANY)
            if number == _HEADER:
                header.MergeFromString(content)
            elif number == _ENTITY:
                parts.append(content)
        is_whole = True
    if not header.HasField("gtfs_realtime_version"):
        raise Unreadable(_DAMAGED)
    return _moment(header.timestamp), parts, is_whole


def _fields(data: bytes) -> Iterator[tuple[int, bytes]]:
    """The number and bytes of each field of a protocol buffer."""
    offset = 0
    while offset < len(data):
        tag, offset = _varint(data, offset)
        match tag & 7:
            case 0:
                size, offset = 0, _varint(data, offset)[1]
            case 2:
                size, offset = _varint(data, offset)
            case 1 | 5 as kind:
                size = 8 if kind == 1 else 4
            case _:
                raise DecodeError
        if offset + size > len(data):
            raise DecodeError
        yield tag >> 3, data[offset : offset + size]
        offset += size


def _varint(data: bytes, offset: int) -> tuple[int, int]:
    value = 0
    for count, octet in enumerate(data[offset : offset + 10]):
        value |= (octet & 0x7F) << 7 * count
        if octet < 0x80:
            return value, offset + count + 1
    raise DecodeError
