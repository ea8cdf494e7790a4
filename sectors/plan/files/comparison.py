"""Compares a file's rows with what is stored."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, NamedTuple

from sectors.plan.files import shapes, stored
from sectors.plan.files.stored import State, Stored
from tabular import Refused, Table, limits, values
from tabular.importing.preview import Difference, Entry, Preview


class Write(NamedTuple):
    before: Stored | None
    after: State
    id: int | None = None  # of a deleted row that comes back


class Fault(Exception):
    """A fault in one row. Its arguments are a column and a message."""


def short_text(most: int) -> Callable[[Any], str]:
    def parse(value: Any) -> str:
        if len(text := str(values.text(value))) > most:
            raise ValueError(f"This has {len(text):,} characters; at most {most} fit.")
        return text

    return parse


def compare(
    model: Any,
    table: Table,
    given: Callable[[State], State],
    shown: Mapping[str, str],
    *,
    replacing: Callable[[State], bool] | bool = False,
    existing: Mapping[Hashable, Stored] | None = None,
    join: Callable[[State, State], State | None] = lambda first, other: None,
    settle: Callable[[State, State | None], State] = lambda state, before: state,
) -> Preview:
    """`given` turns a row's values into the fields that the file states, or raises `Fault`.
    `shown` has a heading for each field to list. The payload is a list of `Write`.

    `join` makes one of two rows with the same key, or gives None if they are rivals. `settle`
    has the last word on a state, and sees the stored one. `replacing` says which stored rows go
    if the file does not list them.
    """
    preview = Preview(list(shown.values()), notes=table.notes, payload=[])
    existing = stored.load(model) if existing is None else existing
    blank = {f.name: None if f.null else f.get_default() for f in stored.fields_of(model)}
    seen: dict[Hashable, tuple[int, State]] = {}
    repeats, problems = [], list(table.problems)
    for row in table.rows:
        try:
            state = given(row.values)
            key = stored.key_of(model, state)
            first, twin = seen.setdefault(key, (row.number, state))
            if first == row.number:
                continue
            if state != twin and (both := join(twin, state)):
                seen[key] = first, both
            else:
                _check_same(state, twin, f"{table.unit} {first}", shown)
                repeats.append(row.number)
        except Fault as fault:
            problems.append(table.problem(row.number, *fault.args))
    for key, (number, state) in seen.items():
        before = existing.get(key)
        state = settle(state, before.state if before else None)
        after = (before.state if before else blank) | state
        differences = _differences(before.state, after, shown) if before else ()
        entry = Entry(number, tuple(_words(after.get(name)) for name in shown), differences)
        if before and not differences:
            preview.unchanged.append(entry)
        else:
            (preview.changed if before else preview.added).append(entry)
            preview.payload.append(Write(before, after))
    if replacing and not problems:
        if not seen:
            raise Refused("The file lists nothing, so it cannot replace the old edition.")
        listed = {existing[key].id for key in seen if key in existing}
        for old in existing.values():
            if old.id not in listed and (replacing is True or replacing(old.state)):
                preview.removed.append(Entry(None, tuple(_words(old.state[n]) for n in shown)))
                preview.removed_ids.append(old.id)
    if repeats:
        numbers = ", ".join(map(str, repeats[:12])) + (", …" if repeats[12:] else "")
        preview.notes.append(f"Identical duplicates were read once: {table.unit} {numbers}.")
    preview.refused = sorted(problems, key=lambda p: p.row or 0)[: limits.PROBLEMS]
    return preview


def _check_same(state: State, twin: State, place: str, shown: Mapping[str, str]) -> None:
    differing = [name for name in state | twin if state.get(name) != twin.get(name)]
    if differing := [name for name in differing if name in shown] or differing:
        name = f"Cell {state['lac']}-{state['ci']}" if "lac" in state else None
        name = name or f"“{state.get('ref') or state['name']}”"
        fields = ", ".join(shown.get(field, field) for field in differing)
        raise Fault(None, f"{name} is a duplicate of {place}, but differs in: {fields}. Keep one.")


def _differences(before: State, after: State, shown: Mapping[str, str]) -> tuple[Difference, ...]:
    found = []
    for name, new in after.items():
        old, summary = before[name], ""
        if old == new:
            continue
        if isinstance(old, dict) and isinstance(new, dict):
            if shapes.oriented(old) == shapes.oriented(new):
                continue
            summary = f"reshaped: {_words(new)}"
        elif isinstance(new, list):
            moves = {"adds": set(new) - set(old), "removes": set(old) - set(new)}
            summary = ", ".join(f"{verb} {_words(sorted(c))}" for verb, c in moves.items() if c)
        label = shown.get(name) or name.replace("_", " ").capitalize()
        found.append(Difference(label, _words(old), _words(new), summary))
    return tuple(found)


def _words(value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case float():
            return f"{value:.15g}"
        case list():
            return " ".join(value)
        case dict():
            return shapes.in_words(value)
    return str(value)
