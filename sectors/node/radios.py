"""Locks and writes the rows of radios, and keeps their trail of fixes lean."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import Any

from sectors.node import rows
from sectors.node.models import Fix, Radio
from sectors.node.resolving import Position, Resolved

FIX_EVERY = timedelta(seconds=60)  # while nothing but the coordinates changes

_TELLING = ("sectors", "method", "cell_id", "lac", "ci", "track", "balise")
_OVERWRITE = "ON CONFLICT (msisdn) DO UPDATE SET " + ", ".join(
    f"{field.column} = excluded.{field.column}"
    for field in Radio._meta.concrete_fields
    if not field.primary_key
)
# It locks a row that exists without writing to it, and gives back only those that are new.
_CREATE_OR_LOCK = "ON CONFLICT (msisdn) DO UPDATE SET imsi = '' WHERE false RETURNING msisdn"


def lock(msisdns: Iterable[str]) -> dict[str, Radio]:
    """Creates those that are new. Always in one order, so that two batches cannot deadlock."""
    blank = {msisdn: Radio(msisdn=msisdn) for msisdn in sorted(set(msisdns))}
    new = {msisdn for (msisdn,) in rows.insert(list(blank.values()), _CREATE_OR_LOCK)}
    if not (known := list(blank.keys() - new)):
        return blank
    return blank | {r.msisdn: r for r in rows.select(Radio, "WHERE msisdn = ANY(%s)", known)}


def save(radios: Sequence[Radio], fixes: Sequence[Fix] = ()) -> None:
    rows.insert_together((radios, _OVERWRITE), (fixes, ""))


def position_of(row: Radio | Fix) -> Position:
    return Position(*(getattr(row, name) for name in Position._fields))


def resolved_of(row: Radio | Fix) -> Resolved:
    return Resolved(*(getattr(row, name) for name in Resolved._fields))


def assign(radio: Radio, *parts: Position | Resolved) -> None:
    for part in parts:
        for name, value in zip(part._fields, part, strict=True):
            setattr(radio, name, value)


def fix(msisdn: str, at: Any, received_at: Any, position: Position, resolved: Resolved) -> Fix:
    fields = position._asdict() | resolved._asdict()
    return Fix(msisdn=msisdn, at=at, received_at=received_at, **fields)


def move(
    radio: Radio,
    at: datetime,
    now: datetime,
    position: Position,
    resolved: Resolved,
    keep: bool = False,
) -> list[Fix]:
    """Gives the fixes to store. A change or a silence is kept with the report on either side."""
    fields = position._asdict() | resolved._asdict()
    keep = keep or any(fields[name] != getattr(radio, name) for name in _TELLING)
    keep = keep or radio.located_at is None or at - radio.located_at >= FIX_EVERY
    fixes = unkept(radio) if keep else []
    if keep or radio.fixed_at is None or at - radio.fixed_at >= FIX_EVERY:
        fixes.append(fix(radio.msisdn, at, now, position, resolved))
        radio.fixed_at = at
    assign(radio, position, resolved)
    radio.located_at, radio.received_at = at, now
    return fixes


def unkept(radio: Radio) -> list[Fix]:
    """The radio's present position, unless it is stored already. The caller stores it."""
    if radio.located_at is None or radio.fixed_at == radio.located_at:
        return []
    at = radio.fixed_at = radio.located_at
    return [fix(radio.msisdn, at, radio.received_at or at, position_of(radio), resolved_of(radio))]
