import pgtrigger


def append_only(name: str) -> pgtrigger.Trigger:
    """For a model's `Meta.triggers`: the database refuses to change or remove its rows."""
    return pgtrigger.Trigger(
        name=name,
        level=pgtrigger.Statement,
        when=pgtrigger.Before,
        operation=pgtrigger.Update | pgtrigger.Delete | pgtrigger.Truncate,
        func="RAISE EXCEPTION 'Evidence is never changed or deleted.';",
    )
