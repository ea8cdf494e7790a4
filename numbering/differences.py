"""Puts a change into words."""

from typing import Any, NamedTuple

_LABELS = {
    "amni": "AMNI",
    "anchor": "Anchor MSC",
    "group_ids": "Group IDs",
    "mcc_mnc": "MCC-MNC",
    "msc": "MSC",
    "relays": "Relay MSCs",
}
_SHOWN = 40  # items of one list


class Difference(NamedTuple):
    """Of a list, `before` holds what left it and `after` what joined it."""

    label: str
    before: str
    after: str
    kept: int = 0


def label(name: str) -> str:
    return _LABELS.get(name) or name.replace("_", " ").capitalize()


def between(before: dict[str, Any] | None, after: dict[str, Any] | None) -> list[Difference]:
    old, new = _flat(before), _flat(after)
    found = []
    for name in sorted(old | new):
        was, now, kept = old.get(name), new.get(name), 0
        if isinstance(was, list) and isinstance(now, list):
            shared = set(map(str, was)) & set(map(str, now))
            was, now = ([item for item in items if str(item) not in shared] for items in (was, now))
            kept = len(shared)
        if was != now and (_words(was) or _words(now)):
            found.append(Difference(name, _words(was), _words(now), kept))
    return found


def _flat(state: dict[str, Any] | None) -> dict[str, Any]:
    rest = dict(state or {})
    sides = rest.pop("sides", [])
    flat = {label(name): value for name, value in rest.items()}
    if sides:
        flat["Networks"] = [side["network"] for side in sides]
    for side in sides:
        for name in ("cells", "dispatchers", "relays"):
            flat[f"{label(name)} in {side['network']}"] = side[name]
    return flat


def _words(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        more = f" and {len(value) - _SHOWN:,} more" if len(value) > _SHOWN else ""
        return ", ".join(map(str, value[:_SHOWN])) + more
    return "" if value is None else str(value)
