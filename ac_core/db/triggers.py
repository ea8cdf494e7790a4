"""For a model's `Meta.triggers`: what the database itself refuses."""

import pgtrigger

HISTORY = "History is never changed or deleted."
_ANY_CHANGE = pgtrigger.Update | pgtrigger.Delete | pgtrigger.Truncate


def refuse(
    name: str, message: str, operation: pgtrigger.Operation = _ANY_CHANGE
) -> pgtrigger.Trigger:
    """By default rows can only be added. `message` goes into SQL: it must hold no ' or %."""
    return pgtrigger.Trigger(
        name=name,
        level=pgtrigger.Statement,
        when=pgtrigger.Before,
        operation=operation,
        func=f"RAISE EXCEPTION '{message}';",
    )


def append_only(name: str) -> pgtrigger.Trigger:
    """For a model's `Meta.triggers`: the database refuses to change or remove its rows."""
    return refuse(name, "Evidence is never changed or deleted.")
