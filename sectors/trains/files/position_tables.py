"""Recorded positions in a table."""

import math
from collections import defaultdict
from collections.abc import Mapping
from datetime import tzinfo
from typing import Any

from sectors.node.positions.sector_lists import Position
from sectors.trains.deliveries import Delivery
from sectors.trains.files import columns
from sectors.trains.intake import PositionReport
from sectors.trains.wire import sightings
from sectors.trains.wire.sightings import BadItem, Choices, Skipped
from tabular import Column, Refused, Table, values
from tabular.importing.importer import Source

_NAMES = ("train_number", "trip_id", "functional_number", "msisdn")  # the first given counts
_PLACES = ("lat", "lon", "track", "balise", "lac", "ci")
_LONGEST = {"msisdn": 15, "functional_number": 24, "track": 200, "balise": 200}
_NO_ZONE = "State the zone of the file's times."


def position_columns(zone: tzinfo | None = None) -> list[Column]:
    train = ("train", "train no", "train id", "trip_short_name", "zugnummer")
    when = ("timestamp", "time", "datetime", "date time", "recorded_at")
    north, east = ("latitude", "vehicle_lat"), ("longitude", "lng", "long", "vehicle_lon")
    return [
        Column("train_number", columns.label, train, help="Or one of the next 3", example="555"),
        Column("trip_id", columns.label, help="A trip of the static GTFS, or else the number"),
        Column("functional_number", values.digits(), help="With its international code"),
        Column("msisdn", values.digits(), help="The radio"),
        Column("at", values.moment(zone), when, True, "When", "2026-03-01 14:05:00+01:00"),
        Column("lat", values.decimal(-90, 90), north, help="In WGS 84", example="52.0894"),
        Column("lon", values.decimal(-180, 180), east, help="In WGS 84", example="5.1101"),
        Column("accuracy", values.decimal(0, sightings.WORST_ACCURACY), help="Metres"),
        Column("speed", values.decimal(), ("speed km/h",), help="km/h"),
        Column("heading", values.decimal(), ("bearing",), help="Degrees clockwise from north"),
        Column("track", help="Its reference in the plan"),
        Column("balise", help="Its reference in the plan"),
        Column("lac", values.identifier(65535), help="Of the serving cell"),
        Column("ci", values.identifier(65535), help="Of the serving cell"),
    ]


def read(source: Source, options: Mapping[str, Any], choices: Choices) -> Delivery:
    """Raises `Refused` for what concerns every row. Any other fault costs only its row."""
    table = source.table(position_columns(choices.zone), options)
    _check(table, options.get("train") or "", source.headings.listing())
    delivery = Delivery("a table", notes=table.notes)
    faults = defaultdict(list)
    for problem in table.problems:
        where = f"Column {problem.column}: " if problem.column else ""
        faults[f"row {problem.row}" if problem.row else "the rest"].append(where + problem.message)
    delivery.skipped = [Skipped(item, " ".join(said)) for item, said in faults.items()]
    for row in table.rows:
        item, cells = f"row {row.number}", row.values
        try:
            named = _named(cells, options.get("train") or "", choices.trips)
            delivery.reports.append(PositionReport(_place(cells), cells["at"], item=item, **named))
        except BadItem as error:
            delivery.skipped.append(Skipped(item, str(error)))
    return delivery


def _check(table: Table, train: str, headings: str) -> None:
    named = [name for name in _NAMES if name in table.present]
    if train and named:
        fault = "It names the trains already. Leave out the option “train”."
        raise Refused(table.problem(None, named[0], fault))
    if not (train or named):
        raise Refused(
            "No column names the train. Give its number in the option “train”, "
            f"or name the column, as in train_number=HEADING. The headings are {headings}."
        )
    if table.present.isdisjoint(_PLACES):
        raise Refused(
            "No column gives a place. Name the columns, as in lat=HEADING and lon=HEADING. "
            f"The headings are {headings}."
        )
    if not table.rows and any(p.message.endswith(_NO_ZONE) for p in table.problems):
        fault = "The times have no zone. Give the option “zone”, such as Europe/Berlin or UTC."
        raise Refused(table.problem(None, "at", fault))


def _named(cells: Mapping[str, Any], train: str, trips: Mapping[str, str]) -> dict[str, str]:
    if number := train or cells["train_number"] or trips.get(cells["trip_id"], cells["trip_id"]):
        return {"train_number": sightings.checked_number(number)}
    for name in ("functional_number", "msisdn"):
        if cells[name]:
            return {name: _within_length(cells, name)}
    raise BadItem("It names no train.")


def _place(cells: Mapping[str, Any]) -> Position:
    for one, other in (("lat", "lon"), ("lac", "ci")):
        if (cells[one] is None) != (cells[other] is None):
            raise BadItem(f"It needs both {one} and {other}.")
    if all(cells[name] is None for name in _PLACES):
        raise BadItem("It has no position.")
    return Position(
        lac=cells["lac"],
        ci=cells["ci"],
        lat=cells["lat"],
        lon=cells["lon"],
        accuracy=None if cells["accuracy"] is None else math.ceil(cells["accuracy"]),
        track=_within_length(cells, "track"),
        balise=_within_length(cells, "balise"),
        speed=None if cells["speed"] is None else sightings.speed(cells["speed"]),
        heading=None if cells["heading"] is None else sightings.heading(cells["heading"]),
    )


def _within_length(cells: Mapping[str, Any], name: str) -> str:
    if len(text := cells[name] or "") > _LONGEST[name]:
        raise BadItem(f"Its {name} is longer than {_LONGEST[name]} characters.")
    return text
