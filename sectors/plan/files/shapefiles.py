"""Reads the files of one ESRI shapefile."""

import io
import re
import warnings
from typing import Any

import shapefile  # type: ignore[import-untyped]

from sectors.plan.files import limits
from sectors.plan.geometry import MAX_VERTICES
from tabular import Problem, Refused, guess_code_page
from tabular.limits import ROWS

_LONGEST_TEXT = 254  # of a dBASE field
shapefile.VERBOSE = False


def records(files: dict[str, bytes], stem: str, encoding: str, notes: list[str]) -> list[Any]:
    shp, dbf, prj, cpg = (files.get(f"{stem}.{end}", b"") for end in ("shp", "dbf", "prj", "cpg"))
    if not dbf:
        raise Refused("The shapefile's .dbf is missing. Zip it with the .shp and the .prj.")
    encoding = encoding or _stated(cpg) or _guessed(dbf, notes)
    try:
        b" ".decode(encoding, "ignore")
    except (LookupError, ValueError):
        raise Refused(f"{encoding[:40]!r} is not an encoding, such as windows-1252.") from None
    try:
        with warnings.catch_warnings(action="ignore"):
            reader = shapefile.Reader(shp=io.BytesIO(shp), dbf=io.BytesIO(dbf), encoding=encoding)
            return _features(reader, prj.decode("utf-8-sig", "replace").strip())
    except Refused:
        raise
    except Exception as error:  # pyshp reports damage with whatever exception it meets
        if isinstance(error.__cause__ or error.__context__ or error, UnicodeError):
            raise Refused(f"The shapefile's text is not {encoding}. Choose its encoding.") from None
        raise Refused("The shapefile is damaged or incomplete. Export it again.") from None


def _features(reader: Any, crs: str) -> list[Any]:
    if reader.numRecords > ROWS:
        raise Refused(f"There are more than {ROWS:,} features.")
    found, number = [], 0
    for number, shape in enumerate(reader.iterShapes(), 1):
        if (row := reader.record(number - 1)) is None:  # marked as deleted
            continue
        record = row.as_dict()
        if len(shape.points) > MAX_VERTICES or len(shape.parts) > limits.SHAPE_PARTS:
            message = "The shape has too many points or parts. Simplify it."
            raise Refused(Problem(number, None, message, unit="feature"))
        for name, value in record.items():
            if name.lower() == "cells" and len(str(value)) >= _LONGEST_TEXT - 1:
                message = "The shapefile has cut this list at 254 characters. Use GeoJSON."
                raise Refused(Problem(number, name, message, unit="feature"))
        if shape.shapeType != shapefile.NULL:
            record["geometry"] = dict(shape.__geo_interface__) | {"crs": crs or None}
        found.append(record)
    if number != reader.numRecords:
        raise Refused("The .shp and the .dbf hold different numbers of features. Export it again.")
    return found


def _stated(cpg: bytes) -> str:
    name = cpg[:40].decode("ascii", "ignore").strip()
    if match := re.fullmatch(r"8859-?(\d+)", name):
        return f"iso-8859-{match[1]}"
    return f"cp{match[1]}" if (match := re.fullmatch(r"(?:ANSI |OEM )?(\d+)", name)) else name


def _guessed(dbf: bytes, notes: list[str]) -> str:
    text = dbf[int.from_bytes(dbf[8:10], "little") :]
    try:
        text.decode()
    except UnicodeDecodeError:
        name, example = guess_code_page(text)
        notes.append(
            f"The shapefile has no .cpg. It was read as {name}, which gives {example!r}. "
            "If that is wrong, choose the encoding."
        )
        return name
    return "utf-8"
