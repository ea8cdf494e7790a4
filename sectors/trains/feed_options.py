"""The options that a feed does not state itself: where its train numbers are, and its time zone."""

import zipfile
import zlib
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from zoneinfo import ZoneInfo

from django.conf import settings

import tabular
from sectors.trains.wire.sightings import Choices, Unreadable, quoted

_TRIPS = [tabular.Column("trip_id", required=True), tabular.Column("trip_short_name")]


def choose(train_field: str = "", gtfs: str = "", zone: str = "") -> Choices:
    """The centre's settings fill in what is not given. Raises `Unreadable`."""
    try:
        local = ZoneInfo(zone) if zone else None
    except (KeyError, ValueError, OSError):
        raise Unreadable(f"{quoted(zone)} is not a time zone, such as Europe/Berlin.") from None
    return Choices(
        train_field,
        "" if gtfs else settings.AC_GTFS_TRAIN_FIELD,
        settings.AC_SIRI_TRAIN_FIELD,
        trips(path) if (path := gtfs or settings.AC_GTFS_FILE) else {},
        local,
    )


def trips(path: str) -> Mapping[str, str]:
    """Each trip's short name, from a GTFS zip or its trips.txt. A changed file is read again."""
    file = Path(path)
    try:
        state = file.stat()
        return _trips(file, state.st_mtime_ns, state.st_size)
    except OSError as error:
        reason = f"{error.strerror or 'it is damaged'}."
    except tabular.Refused as refusal:
        reason = refusal.problems[0].message
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError):
        reason = "it is damaged."
    raise Unreadable(f"The static GTFS {file.name} cannot be read: {reason}")


@lru_cache(maxsize=16)
def _trips(file: Path, changed: int, size: int) -> Mapping[str, str]:
    rows = tabular.read(_trips_table(file), "trips.txt", _TRIPS).rows
    names = {row.values["trip_id"]: row.values["trip_short_name"] for row in rows}
    if not any(names.values()):
        raise tabular.Refused("no trip has a trip_short_name. Choose a train field instead.")
    return {trip: name for trip, name in names.items() if name}


def _trips_table(file: Path) -> bytes:
    """Unpacks only trips.txt, since the other tables of a national GTFS are far larger."""
    most = tabular.limits.FILE_BYTES + 1
    with file.open("rb") as stream:
        if not zipfile.is_zipfile(stream):
            stream.seek(0)
            return stream.read(most)
        archive = zipfile.ZipFile(stream)
        for name in archive.namelist():
            if name.rpartition("/")[2] == "trips.txt":
                return archive.open(name).read(most)
    raise tabular.Refused("it has no trips.txt.")
