"""What the live board shows, and how that changes as the event table grows."""

from collections.abc import Collection
from typing import Any

from django.db.models import QuerySet
from django.template.loader import get_template

from ac_core.db import sql
from acknowledgement_centre.calls import wording
from acknowledgement_centre.calls.board import call_summaries, ordering
from acknowledgement_centre.calls.board.ordering import Place
from acknowledgement_centre.calls.board.scope import EVERYTHING, Scope, hidden_areas
from acknowledgement_centre.calls.models import Call, Event
from numbering.naming import last_change, load_names
from numbering.wire import Names

LENGTH = ordering.LENGTH  # calls on the board
MOST_EVENTS = 5000  # further behind than this, a board starts afresh
_MOST_OLDER = 5
_EVENTS_SQL = "SELECT kind, subject FROM calls_event WHERE number > %s AND number <= %s"

Update = dict[str, Any]


def newest_first() -> QuerySet[Call]:
    return Call.objects.select_related("initiator").order_by("-listed_at", "-id")


def last_event() -> int:
    """The number of the last event.

    Read it before the calls, so that a change in between is sent again and never skipped.
    """
    return int(sql.fetch("SELECT coalesce(max(number), 0) FROM calls_event")[0][0])


def shown(hidden: frozenset[str]) -> list[Call]:
    """The running calls, then the newest of the others."""
    order = [place[2] for place in ordering.places(hidden)]
    calls = newest_first().in_bulk(order)
    return [calls[i] for i in order if i in calls]


class Board:
    """Each desk's calls. A row is rendered once for all sockets, and only if a desk shows it."""

    def __init__(self) -> None:
        self.cursor = -1
        self._named_at = -1
        self._names: Names | None = None
        self._rows: dict[int, str] = {}
        self._places: dict[Scope, list[Place]] = {}
        self._hidden: dict[Scope, frozenset[str]] = {}
        self._sent: dict[Scope, set[int]] = {}

    def advance(self) -> Update | None:
        """As `advance_desks`, for a board that shows every call."""
        return self.advance_desks([EVERYTHING]).get(EVERYTHING)

    def advance_desks(self, scopes: Collection[Scope]) -> dict[Scope, Update]:
        """Reads new events, and returns the update for each desk that was up to date."""
        last, named_at = last_event(), last_change()
        known_desks = self._places.keys() >= set(scopes)
        if known_desks and (last, named_at) == (self.cursor, self._named_at):
            return {}
        replanned = named_at != self._named_at  # names or control areas may have changed
        hidden = hidden_areas(scopes) if replanned or not known_desks else self._hidden
        if replanned:
            self._names = load_names()
        changed = _subjects(self.cursor, last)
        afresh = replanned or changed is None
        touched = ordering.locate(changed)
        places = {}
        for scope in scopes:
            before = None if afresh else self._places.get(scope)
            moved = ordering.moved(before, changed or set(), touched, hidden[scope])
            places[scope] = ordering.places(hidden[scope]) if moved is None else moved

        wanted = {place[2] for desk in places.values() for place in desk}
        kept = set() if afresh else (wanted & self._rows.keys()) - (changed or set())
        fresh = _render(wanted - kept, self._names)
        self._rows = {i: self._rows[i] for i in kept} | fresh
        after, self.cursor, self._named_at = self.cursor, last, named_at
        self._places, self._hidden = places, hidden
        updates = {}
        for scope in scopes:
            # A row that was rendered for another desk may still be new to this one.
            unchanged = kept & self._sent.get(scope, set())
            updates[scope] = self._update(scope, after, changed, touched, unchanged)
        self._sent = {scope: set(update["order"]) for scope, update in updates.items()}
        return updates

    def since(self, cursor: int, scope: Scope = EVERYTHING) -> Update:
        """Returns the update for a board that was away since `cursor`. It carries every row."""
        changed = _subjects(cursor, self.cursor)
        return self._update(scope, cursor, changed, ordering.locate(changed), set())

    def _update(
        self,
        scope: Scope,
        after: int,
        changed: set[int] | None,
        touched: dict[Place, str],
        unchanged: set[int],
    ) -> Update:
        order = [place[2] for place in self._places.get(scope, ()) if place[2] in self._rows]
        hidden = self._hidden.get(scope, frozenset())
        # Late evidence can touch a call too old for the board, which must not pass unseen.
        older = {place[2] for place, area in touched.items() if area not in hidden} - set(order)
        return {
            "type": "calls",
            "after": after,
            "cursor": self.cursor,
            "reset": changed is None,
            "changed": sorted(changed or ()),
            "order": order,
            "rows": {i: self._rows[i] for i in order if i not in unchanged},
            "older": sorted(older, reverse=True)[:_MOST_OLDER],
        }


def _render(ids: set[int], names: Names | None) -> dict[int, str]:
    template = get_template("calls/row.html")
    calls = list(newest_first().filter(id__in=ids))
    found = call_summaries.of_calls(wording.name_calls(calls, names))
    return {brief.named.call.id: template.render({"brief": brief}) for brief in found}


def _subjects(after: int, upto: int) -> set[int] | None:
    """The calls that changed between two cursors; None when any call may have."""
    if after < 0 or not 0 <= upto - after <= MOST_EVENTS:
        return None
    found = sql.fetch(_EVENTS_SQL, [after, upto])
    if len(found) != upto - after or any(kind == Event.Kind.REBUILT for kind, _ in found):
        return None
    return {subject for kind, subject in found if kind == Event.Kind.CALL and subject is not None}
