"""Whether the centre could have written a row's entries.

A superuser who leaves the triggers on gets into the journal like anyone else. Only what was
written tells the two apart.
"""

from collections.abc import Callable, Iterable, Mapping
from datetime import datetime, timedelta
from typing import Any

from acknowledgement_centre.evidence.records.registry import Table
from acknowledgement_centre.evidence.wire import journal
from acknowledgement_centre.evidence.wire.seal import EvidenceError

# For clocks that differ, and for a time that was read before its transaction began.
TOLERANCE = timedelta(minutes=5)

Values = Mapping[str, Any]
Floor = datetime | None  # a time before this was already in the past when the row was written


def floor_of(since: str) -> Floor:
    return datetime.fromisoformat(since) - TOLERANCE if since else None


def replay(
    table: Table, entries: Iterable[journal.Entry], floor: Callable[[int], Floor], enrolled: int
) -> Values | None:
    """The row after its entries, or None if it was deleted. Raises EvidenceError at a fault.

    `floor` takes an entry's id, and `enrolled` is the id of the table's first enrolment.
    """
    row: Values | None = None
    for entry in entries:
        new = entry.values
        if entry.action == journal.FOUND:
            fault = _found(row, new, entry.id < enrolled)
        elif (row is None) != (entry.action == journal.INSERTED):
            fault = "was inserted or removed while the journal was switched off"
        elif table.editable:
            fault = ""
        elif entry.action == journal.DELETED:
            fault = "was removed"
        elif row is None:
            fault = _backdated(table, new, table.stored, floor(entry.id))
        else:
            fault = _changed(table, row, new, floor(entry.id))
        if fault:
            raise EvidenceError(
                f"Row {entry.row_id} of {table.name} {fault}. The journal has this as entry "
                f"{entry.id}, of {entry.at:%Y-%m-%d %H:%M:%S %Z}."
            )
        row = None if entry.action == journal.DELETED else {**(row or {}), **new}
    return row


def _found(old: Values | None, new: Values, at_first: bool) -> str:
    if old is None:
        return "" if at_first else "was inserted while the journal was switched off"
    return "was changed while the journal was switched off" if _differing(old, new) else ""


def _changed(table: Table, old: Values, new: Values, floor: Floor) -> str:
    changed = _differing(old, new)
    for column in changed:
        fills_in = column in table.once and not old[column]
        if not (fills_in or column in table.changing):
            return f"was changed in {column}, which the centre never does"
    if _is_past(old.get(table.ahead), floor) and not _merely_closed(old, new, changed):
        return f"was changed after its {table.ahead} had passed"
    if changed and old.get("open") is False:
        return "was changed after it had been closed"
    if old.get("state") == "confirmed" and changed:
        return "was changed after it had been confirmed"
    if new.get("state") == "confirmed" and changed:  # the centre notes when the answer came
        if old["settled_at"] and not new["settled_at"]:
            return "was confirmed at no time"
        changed.append("settled_at")
    return _backdated(table, new, [c for c in changed if c in table.stored], floor)


def _merely_closed(old: Values, new: Values, changed: list[str]) -> bool:
    """An expired period is marked as such only when its number or radio is next used."""
    return set(changed) <= {"open", "ending"} and not new.get("open")


def _backdated(table: Table, new: Values, columns: Iterable[str], floor: Floor) -> str:
    for column in columns:
        if floor and _is_past(new.get(column), floor):
            return (
                f"was backdated: its {column} is {new[column]}, but it was written after "
                f"{floor + TOLERANCE:%Y-%m-%d %H:%M:%S %Z}"
            )
    return ""


def _is_past(text: str | None, floor: Floor) -> bool:
    if not (text and floor):
        return False
    try:
        return datetime.fromisoformat(text) < floor
    except (ValueError, TypeError):
        return True  # such as "-infinity", which the centre never writes


def _differing(old: Values, new: Values) -> list[str]:
    return [column for column, value in new.items() if column in old and old[column] != value]
