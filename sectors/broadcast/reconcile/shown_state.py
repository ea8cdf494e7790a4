"""Turns what we know of a cell into the state that pages show."""

from typing import Any

from ac_core.db.json_rows import moment
from sectors.broadcast.models import State
from sectors.broadcast.reconcile.cell_state import CellState
from sectors.broadcast.wanted_pages import Wanted
from sectors.broadcast.wire.cbsp import in_words
from sectors.broadcast.wire.page import SERIALS

Row = dict[str, Any]  # the columns of a CellBroadcast, as JSON

NO_PAGE: Row = {
    "confirmed": "",
    "confirmed_period": None,
    "confirmed_at": None,
    "serial": None,
    "sent": None,
    "audited_at": None,
}


def verdict(known: CellState | None, reachable: bool) -> tuple[State, int | None, str]:
    """Returns the state, and its cause as a number and in words. `known` is None with no BSC."""
    if known is None:
        return State.UNCONTROLLED, None, ""
    if not reachable:
        return State.UNKNOWN, None, "There is no link to the BSC"
    if known.unanswered:
        return State.UNKNOWN, None, "The BSC did not answer"
    if known.wanted is None and not known.held and not known.doubted:
        return State.IDLE, None, ""
    for cause in (known.cause, known.outage):
        if cause is not None:
            return State.FAILED, cause, in_words(cause)
    if not (known.wanted and known.certain and known.certain.page == known.wanted):
        return State.PENDING, None, ""
    if known.silent:
        return State.SILENT, None, "The BSC has the page, but its count does not rise"
    return State.CONFIRMED, None, ""


def shown(
    old: Row | None, wanted: Wanted | None, known: CellState | None, reachable: bool, now: str
) -> Row:
    state, cause, fault = verdict(known, reachable)
    digits, period, by = wanted or ("", None, "")
    row = (old or NO_PAGE) | _confirmed(known)
    if not old or old["state"] != state:
        row["state_since"] = now
    if not old or (old["wanted"], old["wanted_period"]) != (digits, period):
        row["wanted_since"] = now
    row.update(state=state, cause=cause, fault=fault)
    row.update(wanted=digits, wanted_period=period, wanted_by=by)
    return row


def _confirmed(known: CellState | None) -> Row:
    """Returns the confirmed page's fields, or none while in doubt, so that the stored ones stay."""
    if known is None or not (known.held or known.doubted):
        return NO_PAGE
    held = known.certain
    if held is None or held.page is None:
        return {}
    return {
        "confirmed": held.page.digits,
        "confirmed_period": held.page.period,
        "confirmed_at": moment(held.since),
        "serial": SERIALS[held.update],
        "sent": known.sent,
        "audited_at": known.audited_at and moment(known.audited_at),
    }
