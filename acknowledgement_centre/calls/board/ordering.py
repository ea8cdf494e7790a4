"""The order of a desk's board: running calls, then the newest of the others."""

from datetime import datetime

from ac_core.db import sql
from acknowledgement_centre.calls.board.scope import area_of, without
from acknowledgement_centre.calls.models import Call

LENGTH = 50  # of each of the two
_LOCATE_SQL = "SELECT running, listed_at, id, gc_ref FROM calls_call WHERE id = ANY(%s)"

Place = tuple[bool, datetime, int]  # whether a call is running, when it was listed, and its id


def places(hidden: frozenset[str]) -> list[Place]:
    newest = without(Call.objects.order_by("-listed_at", "-id"), hidden)
    running, ended = (
        newest.filter(running=state).values_list("running", "listed_at", "id")[:LENGTH]
        for state in (True, False)
    )
    return sorted(running.union(ended, all=True), reverse=True)


def locate(changed: set[int] | None) -> dict[Place, str]:
    """The place and area of each of these calls that still exists."""
    found = sql.fetch(_LOCATE_SQL, [list(changed)]) if changed else []
    return {(running, at, i): area_of(gc_ref) for running, at, i, gc_ref in found}


def moved(
    before: list[Place] | None,
    changed: set[int],
    touched: dict[Place, str],
    hidden: frozenset[str],
) -> list[Place] | None:
    """Works out a desk's new order without a query.

    Returns None if a call that was not shown may have moved onto the board.
    """
    if before is None:
        return None
    found = [place for place in before if place[2] not in changed]
    found += [place for place, area in touched.items() if area not in hidden]
    found.sort(reverse=True)
    order: list[Place] = []
    for running in (True, False):
        was = [place for place in before if place[0] == running]
        now = [place for place in found if place[0] == running][:LENGTH]
        if len(was) == LENGTH and (len(now) < LENGTH or now[-1] < was[-1]):
            return None
        order += now
    return order
