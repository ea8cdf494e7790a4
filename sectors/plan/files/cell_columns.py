"""The columns of a cell table, and OpenCelliD's layout."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from sectors.plan.files import coordinates, shapes
from sectors.plan.files.comparison import short_text
from sectors.plan.geometry import POLYGONS
from tabular import Column, values
from tabular.values import ColumnParser, Context, Parse, fitted

_OPENCELLID = ("radio", "mcc", "net", "area", "cell", None, "lon", "lat", "range")
_RADIOS = ("GSM", "UMTS", "LTE", "NR", "CDMA")
_ANY_RADIO = 2**40  # a row of LTE or NR must be readable to be counted and left out
_IDENTITY = ("lac", "ci")
_ALL_ROUND = re.compile(r"omni.*|all.?round|rund.*|dookóln.|nd|n/a|[-–]", re.I)
_CGI = re.compile(r"(?:([0-9]{3})\W?([0-9]{2,3})\W+)?([0-9]{1,5})\W+([0-9]{1,5})")


def columns(options: Mapping[str, Any]) -> list[Column]:
    base = {"hexadecimal": 16, "decimal": 10}.get(options.get("identifiers", ""))
    number, code = values.identifier(_ANY_RADIO, base=base), values.identifier(999, base=10)
    lac, ci = ("area", "location area", "location area code"), ("cell", "cell id", "cell identity")
    north, east = coordinates.position_columns(options)
    return [
        Column("lac", number, lac, True, "Location area code", "1"),
        Column("ci", number, (*ci, "cid"), True, "Cell identity", "11171", hints=("cell no",)),
        Column(
            "cgi",
            _global_identity,
            ("cell global identity", "global cell id", "LAC-CI"),
            help="Instead of lac and ci. With none of the three, the rows are planned cells",
            instead_of=_IDENTITY,
        ),
        Column(
            "name",
            short_text(120),
            ("cell name", "site", "site name", "nom", "naam", "nazwa", "standort"),
            example="Utrecht Centraal",
            hints=("station", "location", "place", "miejscowość", "ort", "bezeichnung"),
        ),
        replace(north, instead_of=_IDENTITY),
        east,
        Column(
            "range",
            values.measure(values.METRES),
            ("radius", "reichweite", "portée", "bereik", "zasięg"),
            help="Metres, unless the heading or the value names a unit",
            example="4000",
            units=tuple(values.METRES),
        ),
        Column(
            "azimuth",
            ColumnParser(_azimuths),
            ("bearing", "azimut", "azymut", "hauptstrahlrichtung"),
            help="Degrees; blank is all round. Several antennas as 60/240, or a row for each",
            units=("deg", "degrees"),
            hints=("direction", "richtung"),
        ),
        Column("bsc", short_text(80), ("controller",), help="Created if new", example="BSC 1"),
        Column("network", aliases=("mcc-mnc", "plmn"), help="MCC-MNC; blank is ours"),
        Column("mcc", code, help="With mnc, instead of network"),
        Column("mnc", code, ("net",), help="With mcc"),
        Column("radio", short_text(20), ("rat", "technology"), help="Only GSM is imported"),
        Column("sends_null_list", values.boolean, ("sends_null",), help="yes or no"),
        Column("coverage", shapes.parser(*POLYGONS), help="Surveyed coverage, as WKT"),
        Column(
            "geometry",
            shapes.parser("Point", *POLYGONS),
            coordinates.GEOMETRY_ALIASES,
            help="WKT: a point instead of lat and lon, or a polygon instead of coverage",
            instead_of=_IDENTITY,
        ),
    ]


def _global_identity(value: Any) -> tuple[str | None, int, int]:
    """The network, LAC and CI of a cell global identity (3GPP TS 23.003, 4.3.1)."""
    if not (match := _CGI.fullmatch(text := values.text(value)[:40].replace("_", "-"))):
        raise ValueError(f"“{text}” is not MCC-MNC-LAC-CI in decimal, such as 204-21-1-11171.")
    return match[1] and f"{match[1]}-{match[2]}", int(match[3]), int(match[4])


def _azimuths(cells: Sequence[Any], context: Context) -> Parse:
    """Each antenna's azimuth, or None for one antenna that radiates all round."""

    def items(value: Any) -> list[Any]:
        if not isinstance(value, str):
            return [value]
        parts = re.split(r"[/;|+&]|, ", value[:400].replace("°", ""))
        return [] if _ALL_ROUND.fullmatch(value) else [p.strip() for p in parts if p.strip()]

    angle = fitted(values.decimal(0, 360), [i for cell in cells for i in items(cell)], context)
    return lambda value: list(map(angle, items(value))) or None


def opencellid(first: list[str]) -> list[str | None] | None:
    if len(first) < len(_OPENCELLID) or first[0].upper() not in _RADIOS:
        return None
    return list(_OPENCELLID) if all(cell.isdigit() for cell in first[1:5]) else None
