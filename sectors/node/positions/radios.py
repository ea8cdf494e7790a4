"""Locks and writes the rows of radios, and their trail of fixes."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from ac_core.db import rows, sql
from sectors.node.models import Fix, Radio
from sectors.node.positions.sector_lists import Position, Resolved

_OVERWRITE = "ON CONFLICT (msisdn) DO UPDATE SET " + ", ".join(
    f"{field.column} = excluded.{field.column}"
    for field in Radio._meta.concrete_fields
    if not field.primary_key
)
_BLANK = {field.attname: field.get_default() for field in Radio._meta.concrete_fields}
del _BLANK["msisdn"]
# It locks a row that exists without writing to it.
_CREATE_OR_LOCK = f"""
    INSERT INTO node_radio (msisdn, {", ".join(_BLANK)})
    SELECT unnest(%s::text[]), {", ".join(["%s"] * len(_BLANK))}
    ON CONFLICT (msisdn) DO UPDATE SET imsi = '' WHERE false
"""


def lock(msisdns: Iterable[str]) -> dict[str, Radio]:
    """Locks the radios' rows, creating new ones.

    A fixed order keeps two batches from deadlocking.
    """
    if not (wanted := sorted(set(msisdns))):
        return {}
    keys = rows.array(wanted)
    sql.execute(_CREATE_OR_LOCK, [keys, *_BLANK.values()])
    return {r.msisdn: r for r in rows.select(Radio, "WHERE msisdn = ANY(%s::text[])", keys)}


def save(radios: Sequence[Radio], fixes: Sequence[Fix] = ()) -> None:
    rows.insert_together((radios, _OVERWRITE), (fixes, ""))


def position_of(row: Radio | Fix) -> Position:
    return Position(*(getattr(row, name) for name in Position._fields))


def resolved_of(row: Radio | Fix) -> Resolved:
    return Resolved(*(getattr(row, name) for name in Resolved._fields))


def assign(radio: Radio, *parts: Position | Resolved) -> None:
    for part in parts:
        vars(radio).update(zip(part._fields, part, strict=True))


def fix(msisdn: str, at: Any, received_at: Any, position: Position, resolved: Resolved) -> Fix:
    fields = {"msisdn": msisdn, "at": at, "received_at": received_at}
    return rows.build(Fix, fields | position._asdict() | resolved._asdict())


def move(
    radio: Radio,
    at: datetime,
    now: datetime,
    position: Position,
    resolved: Resolved,
    keep: bool = False,
) -> list[Fix]:
    """Moves the radio, and returns the fixes to store. `keep` is ignored: every report is a fix."""
    earlier = advance(radio, at, now, position, resolved)
    return [*earlier, fix(radio.msisdn, at, now, position, resolved)]


def advance(
    radio: Radio, at: datetime, now: datetime, position: Position, resolved: Resolved
) -> list[Fix]:
    """Moves the radio to a position that the caller stores.

    Returns `unkept` of its old position.
    """
    earlier = unkept(radio)
    assign(radio, position.usable(), resolved)
    radio.located_at, radio.fixed_at, radio.received_at = at, at, now
    return earlier


def unkept(radio: Radio) -> list[Fix]:
    """Returns a fix for the radio's position, if an earlier release stored none.

    It is not saved.
    """
    if radio.located_at is None or radio.fixed_at == radio.located_at:
        return []
    at = radio.fixed_at = radio.located_at
    return [fix(radio.msisdn, at, radio.received_at or at, position_of(radio), resolved_of(radio))]
