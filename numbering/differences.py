"""Puts a change into words."""

from typing import Any, NamedTuple

from django.apps import apps
from django.db.models import Field, Model
from django.utils.text import capfirst

from ac_core.db.tracked import Tracked

_LABELS = {"anchor": "Anchor MSC", "group_ids": "Group IDs", "relays": "Relay MSCs"}
_SHOWN = 40  # items of one list


class Difference(NamedTuple):
    """Of a list, `before` holds what left it and `after` what joined it."""

    label: str
    before: str
    after: str
    kept: int = 0


def kind_of(subject: Model | type[Model]) -> str:
    """What the change log calls a model. A renamed one keeps its old name in `history_kind`."""
    return str(getattr(subject, "history_kind", subject._meta.model_name))


def kind_label(kind: str) -> str:
    model = _model(kind)
    return str(capfirst(model._meta.verbose_name)) if model else _label(kind)


def between(
    kind: str, before: dict[str, Any] | None, after: dict[str, Any] | None
) -> list[Difference]:
    model = _model(kind)
    fields = {f.name: f for f in (*model._meta.fields, *model._meta.many_to_many)} if model else {}
    old, new = _flat(before, fields), _flat(after, fields)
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


def _model(kind: str) -> type[Model] | None:
    """The log outlives models and fields, so a name in it may have neither."""
    own = apps.get_app_config("numbering").get_models()
    tracked = (model for model in apps.get_models() if issubclass(model, Tracked))
    return next((model for model in (*own, *tracked) if kind_of(model) == kind), None)


def _label(name: str, field: Field | None = None) -> str:
    words = str(field.verbose_name) if field else name.replace("_", " ")
    return _LABELS.get(name) or str(capfirst(words))


def _chosen(value: Any, field: Field | None) -> Any:
    choices = field.flatchoices if field else []
    return next((words for stored, words in choices if stored == value), value)


def _flat(state: dict[str, Any] | None, fields: dict[str, Field]) -> dict[str, Any]:
    rest = dict(state or {})
    sides = rest.pop("sides", [])
    flat = {
        _label(name, fields.get(name)): _chosen(value, fields.get(name))
        for name, value in rest.items()
    }
    if sides:
        flat["Networks"] = [side["network"] for side in sides]
    for side in sides:
        for name in ("cells", "originating_cells", "dispatchers", "relays"):
            flat[f"{_label(name)} in {side['network']}"] = side.get(name, [])
    return flat


def _words(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        more = f" and {len(value) - _SHOWN:,} more" if len(value) > _SHOWN else ""
        return ", ".join(map(str, value[:_SHOWN])) + more
    return "" if value is None else str(value)
