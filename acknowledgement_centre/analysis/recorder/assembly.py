"""Puts a recorder's rows together: one row for a call, or one for each of its three entries."""

from collections import defaultdict
from typing import Any

from acknowledgement_centre.analysis.imports.tables import Reading
from acknowledgement_centre.analysis.recorder.entries import ENTRIES, FIELDS, Recorded, same
from tabular import Row

_NEEDED = {1: "gc_ref", 2: "t_dur", 3: "ack"}
_NESTED = 10  # N_NESTED_MAX, FIS 5.2


def calls(reading: Reading, msisdn: str) -> list[Recorded]:
    """Adds to the table's problems and notes. `msisdn` is for rows that name none."""
    table = reading.table
    by_radio: defaultdict[str, list[Recorded]] = defaultdict(list)
    seen, strays, guessed = set(), [], []
    last_radio = ""
    for row in sorted(table.rows, key=lambda r: (r.values["recorded_at"], _entry(r.values))):
        found, entry = row.values, _entry(row.values)
        if (content := repr(found)) in seen and entry > 1:
            continue
        seen.add(content)
        if found[_NEEDED[entry]] is None:
            reading.refuse(row.number, _NEEDED[entry], _needed(entry))
            continue
        own = found["msisdn"] or msisdn
        radio = own or found["fnr"] or (last_radio if entry > 1 else "")
        if entry == 1:
            if not radio:
                message = "Name the radio: by its MSISDN, here or as an option, or by its fnr."
                reading.refuse(row.number, "msisdn", message)
                continue
            call = Recorded(found["recorded_at"], _given(found | {"msisdn": own or None}))
            call.sources.append(row.number)
            if not (by_radio[radio] and by_radio[radio][-1].fields == call.fields) or (
                by_radio[radio][-1].started_at != call.started_at
            ):
                by_radio[radio].append(call)
            last_radio = radio
        elif waiting := _waiting(by_radio[radio], row, entry):
            # The radio keeps its calls on a stack (FIS 5.2), so the latest is the likeliest.
            waiting[-1].fields |= _given({name: found[name] for name in ENTRIES[entry]})
            waiting[-1].sources.append(row.number)
            if len(waiting) > 1:
                guessed.append(row.number)
        else:
            strays.append(row.number)
    for rows, words in (
        (strays, "Rows left out, because the file lacks entry 1 of their call"),
        (guessed, "Rows that fit several calls, and were given to the latest"),
    ):
        if rows:
            more = f" and {len(rows) - 12:,} more" if len(rows) > 12 else ""
            table.notes.append(f"{words}: {', '.join(map(str, rows[:12]))}{more}.")
    return sorted((c for calls in by_radio.values() for c in calls), key=lambda c: c.started_at)


def _entry(found: dict[str, Any]) -> int:
    """Which entry a row is.

    If no column says so, the filled fields decide. A row that holds a whole call counts as its
    first entry.
    """
    given = (entry for entry, name in _NEEDED.items() if found[name] is not None)
    return int(found["entry"] or next(given, 1))


def _needed(entry: int) -> str:
    unit = " Head it t_dur for tenths of a second, or t_dur_s for seconds." * (entry == 2)
    return f"Entry {entry} needs a value here.{unit}"


def _given(found: dict[str, Any]) -> dict[str, Any]:
    return {name: found[name] for name in ("msisdn", *FIELDS) if found.get(name) is not None}


def _waiting(calls: list[Recorded], row: Row, entry: int) -> list[Recorded]:
    reference = row.values["gc_ref"]
    waiting = [
        call
        for call in calls[-_NESTED:]
        if _NEEDED[entry] not in call.fields
        and (reference is None or same(reference, call.fields["gc_ref"]))
    ]
    if entry == 3:  # only a call that has ended is confirmed
        return [call for call in waiting if "t_dur" in call.fields] or waiting
    end, length = row.values["recorded_at"], row.values["t_dur"] / 10
    fitting = [c for c in waiting if abs((end - c.started_at).total_seconds() - length) <= 2]
    return fitting or waiting
