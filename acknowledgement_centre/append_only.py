import pgtrigger

from numbering.triggers import refuse


def append_only(name: str) -> pgtrigger.Trigger:
    """For a model's `Meta.triggers`: the database refuses to change or remove its rows."""
    return refuse(name, "Evidence is never changed or deleted.")
