"""What the live board shows, and how that changes as the event table grows."""

from typing import Any

from django.db.models import Max, QuerySet
from django.template.loader import get_template

from acknowledgement_centre.calls import wording
from acknowledgement_centre.calls.models import Call, Event
from numbering.naming import last_change

LENGTH = 50  # calls on the board
MOST_EVENTS = 5000  # further behind than this, a board starts afresh
_MOST_OLDER = 5

Update = dict[str, Any]


def newest_first() -> QuerySet[Call]:
    return Call.objects.select_related("initiator").order_by("-listed_at", "-id")


def last_event() -> int:
    """Read it before the calls: a change in between is then sent again, never skipped."""
    return Event.objects.aggregate(last=Max("number"))["last"] or 0


class Board:
    """The newest calls, rendered once for all sockets. A burst renders at most `LENGTH` rows."""

    def __init__(self) -> None:
        self.cursor = -1
        self._named_at = -1
        self._rows: dict[int, str] = {}

    def advance(self) -> Update | None:
        """Follows the table. Returns what a board at the former cursor must learn, if anything."""
        last, named_at = last_event(), last_change()
        if (last, named_at) == (self.cursor, self._named_at):
            return None
        kept = self._rows if named_at == self._named_at else {}  # a planner may have renamed things
        changed = _subjects(self.cursor, last)
        order = list(newest_first().values_list("id", flat=True)[:LENGTH])
        stale = [i for i in order if changed is None or i in changed or i not in kept]
        template = get_template("calls/row.html")
        fresh = {
            named.call.id: template.render({"named": named})
            for named in wording.name_calls(list(newest_first().filter(id__in=stale)))
        }
        known = kept | fresh
        rows = {i: known[i] for i in order if i in known}
        update = _update(self.cursor, last, changed, rows, fresh)
        self.cursor, self._named_at, self._rows = last, named_at, rows
        return update

    def since(self, cursor: int) -> Update:
        """What a board that was away since `cursor` must learn. It carries every row."""
        return _update(cursor, self.cursor, _subjects(cursor, self.cursor), self._rows, self._rows)


def _subjects(after: int, upto: int) -> set[int] | None:
    """The calls that changed between two cursors; None when any call may have."""
    if after < 0 or not 0 <= upto - after <= MOST_EVENTS:
        return None
    events = Event.objects.filter(number__gt=after, number__lte=upto)
    found = list(events.values_list("kind", "subject"))
    if len(found) != upto - after or any(kind == Event.Kind.REBUILT for kind, _ in found):
        return None
    return {subject for kind, subject in found if kind == Event.Kind.CALL and subject is not None}


def _update(
    after: int, cursor: int, changed: set[int] | None, rows: dict[int, str], sent: dict[int, str]
) -> Update:
    # Late evidence can touch a call too old for the board, which must not pass unseen.
    elsewhere = Call.objects.filter(id__in=(changed or set()) - rows.keys())
    return {
        "type": "calls",
        "after": after,
        "cursor": cursor,
        "reset": changed is None,
        "changed": sorted(changed or ()),
        "order": list(rows),
        "rows": sent,
        "older": list(elsewhere.order_by("-id").values_list("id", flat=True)[:_MOST_OLDER]),
    }
