"""The columns of a cell table, and OpenCelliD's layout."""

from collections.abc import Mapping
from typing import Any

from sectors.plan.files import coordinates, shapes
from sectors.plan.files.comparison import short_text
from sectors.plan.geometry import POLYGONS
from tabular import Column, values

_OPENCELLID = ("radio", "mcc", "net", "area", "cell", None, "lon", "lat", "range")
_RADIOS = ("GSM", "UMTS", "LTE", "NR", "CDMA")
_ANY_RADIO = 2**40  # a row of LTE or NR must be readable to be counted and left out


def columns(options: Mapping[str, Any]) -> list[Column]:
    base = {"hexadecimal": 16, "decimal": 10}.get(options.get("identifiers", ""))
    number, code = values.identifier(_ANY_RADIO, base=base), values.identifier(999, base=10)
    lac, ci = ("area", "location area", "location area code"), ("cell", "cell id", "cell identity")
    return [
        Column("lac", number, lac, True, "Location area code", "1"),
        Column("ci", number, (*ci, "cid"), True, "Cell identity", "11171"),
        Column("name", short_text(120), ("cell name", "site"), example="Utrecht Centraal"),
        *coordinates.position_columns(options),
        Column("range", values.integer(0), ("range m", "radius"), help="Metres", example="4000"),
        Column("azimuth", values.decimal(0, 360), ("bearing",), help="Degrees; blank is all round"),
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
        ),
    ]


def opencellid(first: list[str]) -> list[str | None] | None:
    if len(first) < len(_OPENCELLID) or first[0].upper() not in _RADIOS:
        return None
    return list(_OPENCELLID) if all(cell.isdigit() for cell in first[1:5]) else None
