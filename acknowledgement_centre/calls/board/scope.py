"""Which calls a desk sees: all but those that only other desks watch."""

import re
from collections.abc import Iterable
from typing import Any

from django.db.models import BooleanField, QuerySet
from django.db.models.expressions import RawSQL

from acknowledgement_centre.calls.models import Call, ControlArea

Scope = frozenset[int]  # ids of control areas
EVERYTHING: Scope = frozenset()


def of_user(user: Any) -> Scope:
    return frozenset(ControlArea.objects.filter(desks__user=user).values_list("id", flat=True))


def parse(text: str) -> Scope:
    """Reads a scope. One that cannot be read hides no calls."""
    if not re.fullmatch(r"[0-9]{1,18}(,[0-9]{1,18}){0,999}", text):
        return EVERYTHING
    return frozenset(map(int, text.split(",")))


def hidden_areas(scopes: Iterable[Scope]) -> dict[Scope, frozenset[str]]:
    """For each scope, the numbers of the areas that only other desks watch."""
    hidden: dict[Scope, frozenset[str]] = dict.fromkeys(scopes, frozenset())
    if any(hidden):
        held = dict(ControlArea.objects.values_list("id", "areas"))
        watched = frozenset().union(*held.values())
        for scope in hidden:
            if own := [held[i] for i in scope if i in held]:
                hidden[scope] = watched.difference(*own)
    return hidden


def area_of(gc_ref: str) -> str:
    """EIRENE SRS 9.9.2: the service area, then three digits of group ID."""
    return gc_ref[:-3] and gc_ref[:-3].zfill(5)


def without(calls: QuerySet[Call], hidden: frozenset[str]) -> QuerySet[Call]:
    if not hidden:
        return calls
    shown = (
        "length(calls_call.gc_ref) <= 3"
        " OR lpad(left(calls_call.gc_ref, -3), 5, '0') <> ALL(%s::text[])"
    )
    return calls.filter(RawSQL(shown, [list(hidden)], BooleanField()))
