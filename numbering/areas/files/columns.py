"""The columns of the area table."""

import re
from contextlib import suppress
from typing import Any

from numbering.areas.spec import is_cell
from numbering.wire.codes import PRIORITIES
from tabular import Column, values

_JOIN = re.compile(r"\s*[-‐‑–−/:_]\s*")
_ITEM = re.compile(r"[^\s,;|]+")
_PAIR = re.compile(r"([0-9]{1,8})-([0-9]{1,8})")
_SHORT_CELLS = re.compile(r"(?:[1-9][0-9]{0,3}-(?:[1-5][0-9]{4}|[1-9][0-9]{0,3})(?: |$))+")
_NAME = re.compile(r'\s*(?:"((?:[^"]|"")+)"\s*(?=[;,\n]|$)|([^;,\n]+))')

_LEVELS = (
    {f"{word}{level}": level for word in ("", "level ", "eMLPP ") for level in PRIORITIES}
    | {words: level for level, words in PRIORITIES.items()}
    | {f"{level} {words}": level for level, words in PRIORITIES.items()}
    | {"emergency": 0, "control-command": 1, "public emergency": 2, "railway information": 4}
)
_level = values.choice(_LEVELS)
_whole_number = values.integer()
_group_ids = values.many(values.digits(3))


def _priority(value: Any) -> Any:
    for parse in (_level, _whole_number):
        with suppress(ValueError):
            if (level := parse(value)) in PRIORITIES:
                return level
    raise ValueError(
        f"“{str(value)[:40]}” is neither a level from 0 to 4, nor its words, such as "
        "“railway emergency”."
    )


def _groups(value: Any) -> tuple[str, ...]:
    """Sorted, so that the rows of an area agree in whatever order they list them."""
    return tuple(sorted(set(_group_ids(value) or ())))


def _cells(value: Any) -> list[str]:
    text = values.text(value)
    if _SHORT_CELLS.fullmatch(text):  # nearly every file, and ten times as fast
        return text.split()
    return [_cell(item) for item in _ITEM.findall(_JOIN.sub("-", " ".join(text.split())))]


def _cell(text: str) -> str:
    match = _PAIR.fullmatch(text)
    if match and is_cell(cell := f"{int(match[1])}-{int(match[2])}"):
        return cell
    raise ValueError(f"“{text[:40]}” is not LAC-CI in decimal, each 0 to 65535, as in 1-11171.")


def _msc_names(value: Any) -> list[str]:
    found = _NAME.findall(values.text(value))
    names = (quoted.replace('""', '"') or bare.strip() for quoted, bare in found)
    return [name for name in names if _msc_name(name)]


def _msc_name(value: Any) -> str | None:
    """Reads an MSC's name. A dash means none, and must not create an MSC called "-"."""
    name = values.text(value)
    return None if not name or name.lower() in ("-", "–", "—", "n/a") else name


def _column(name: str, parse: Any, aliases: str, help: str, example: str = "") -> Column:
    return Column(name, parse, aliases.split(", "), name == "area", help, example)


COLUMNS = (
    _column(
        "area",
        values.digits(5),
        "number, area number, area ID, group call area, GCA, service area, area no, area code, "
        "GCA ID, GCA number, group call area ID, group call area number, Gruppenrufbereich",
        "Five digits.",
        "12345",
    ),
    _column(
        "name",
        values.text,
        "area name, description, title, label, GCA name, Bezeichnung, naam, nom",
        "What dispatchers call the area.",
        "Central station",
    ),
    _column(
        "network",
        values.text,
        "MCC-MNC, PLMN, network code, network ID, PLMN ID, Netz, netwerk, réseau",
        "MCC-MNC or name. Blank means ours. A shared area has a row for each network.",
    ),
    _column(
        "network name",
        values.text,
        "PLMN name",
        "Needed only to create a network whose MCC-MNC is new here.",
    ),
    _column(
        "groups",
        _groups,
        "group, group IDs, group ID, GID, GIDs, Gruppen",
        "Three digits each. A new area without any gets 299.",
        "299",
    ),
    _column(
        "priority",
        _priority,
        "eMLPP, eMLPP level, priority level, prio, eMLPP priority, Priorität",
        "A level from 0 to 4, or its words.",
        "railway emergency",
    ),
    _column(
        "anchor",
        _msc_name,
        "anchor MSC, MSC, anchor switch, anchor MSC name",
        "The anchor MSC, needed if there are several. A new name creates an MSC.",
    ),
    _column(
        "anchor network",
        values.text,
        "anchor MCC-MNC, anchor PLMN",
        "Needed only if it is unclear which network the anchor is in.",
    ),
    _column(
        "cells",
        _cells,
        "cell, cell list, cell IDs, LAC-CI, cell ID, cells LAC-CI, Zellen, cellen, cellules",
        "LAC-CI in decimal, separated by spaces. The list may go on in further rows.",
        "1-11171 1-11172",
    ),
    _column(
        "dispatchers",
        values.many(values.digits()),
        "dispatcher, dispatcher numbers, controllers, controller, dispatcher list",
        "Their numbers, separated by spaces.",
    ),
    _column(
        "relays",
        _msc_names,
        "relay, relay MSCs, relay MSC",
        "This network's relay MSCs, separated by semicolons.",
    ),
    _column(
        "variant",
        values.text,
        "area variant",
        "Any mark that tells apart two areas with one number in different networks.",
    ),
    _column(
        "originating cells",
        _cells,
        "originating cell, originating, origin cells, Ursprungszellen",
        "Those of the cells whose callers get this area.",
    ),
)
