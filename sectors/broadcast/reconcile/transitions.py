"""What each answer and each piece of news says about a cell. No I/O and no clock."""

from collections.abc import Callable, Sequence

from sectors.broadcast.reconcile.cell_state import (
    ASK,
    DONE,
    EVERY_UPDATE,
    KILL,
    LOST,
    REFUSED,
    WRITE,
    CellState,
    Held,
    Page,
    Step,
    StepResult,
)
from sectors.broadcast.wire.cbsp import Cause
from sectors.broadcast.wire.page import PERIOD_SECONDS

BACK_OFF = (0, 1, 2, 4, 8, 15, 30, 60)  # seconds, by the number of failures in a row
MAKE_DO_SECONDS = 300
SILENT_PERIODS = 2

_NO_SUCH_PAGE = {
    Cause.PARAMETER_NOT_RECOGNISED,  # osmo-bsc's cause for an unknown cell
    Cause.MESSAGE_REFERENCE_NOT_IDENTIFIED,
    Cause.CELL_IDENTITY_NOT_VALID,
    Cause.CELL_BROADCAST_NOT_SUPPORTED,
    Cause.LAI_OR_LAC_NOT_VALID,
}
_ABSENT = "absent"


def aimed(known: CellState, wanted: Page | None) -> CellState:
    return known if wanted == known.wanted else _forgiven(known)._replace(wanted=wanted)


def connected(known: CellState) -> CellState:
    """After a new connection nothing is certain: the BSC or our database may have been reset.

    A silent cell stays silent until its counter rises, since a working link does not prove a
    working transmitter.
    """
    return CellState(last=known.last, wanted=known.wanted, fitted=known.fitted, silent=known.silent)


def retried(known: CellState) -> CellState:
    """Checks the cell afresh. A reported outage stays until the broadcast counter rises again."""
    return connected(known)._replace(outage=known.outage)


def out_of_service(known: CellState, cause: int) -> CellState:
    return known._replace(outage=cause, sent=None)


def answered(known: CellState, results: Sequence[tuple[Step, StepResult]], now: float) -> CellState:
    """Applies the answers of one round. Several failed steps in it count as one failure."""
    before, trouble = known, None
    for step, outcome in results:
        result = outcome.result
        if result == REFUSED and step.verb != WRITE and outcome.cause in _NO_SUCH_PAGE:
            result = _ABSENT
        known = LESSONS[step.verb, result](known, step, outcome, now)
        if result in (REFUSED, LOST):
            trouble = outcome
    if trouble:
        wait = BACK_OFF[min(known.failures, len(BACK_OFF) - 1)]
        repairing = before.certain and known.doubted and trouble.result == REFUSED
        if known.making_do_until > before.making_do_until or (repairing and before.replaceable):
            wait = 0
        return known._replace(
            failures=known.failures + 1,
            retry_at=now + wait,
            cause=trouble.cause,
            unanswered=trouble.cause is None,
        )
    page = known.certain.page if known.certain else None
    if not known.doubted and page == known.wanted and (page or not known.held):
        # A page that cannot be renewed still counts as failing, even if a query finds it in place.
        return _forgiven(known) if known.replaceable or not page else known
    return known._replace(unanswered=False)


def _forgiven(known: CellState) -> CellState:
    return known._replace(failures=0, retry_at=0, cause=None, unanswered=False, making_do_until=0)


def _found(known: CellState, step: Step, outcome: StepResult, now: float) -> CellState:
    if step.update not in known.doubted:
        return _counted(known, outcome.sent, now)._replace(sent=outcome.sent, audited_at=now)
    known = known._replace(doubted=tuple(u for u in known.doubted if u != step.update))
    if any(held.update == step.update for held in known.held):
        return known
    return known._replace(held=(*known.held, Held(step.update)))


def _not_found(known: CellState, step: Step, outcome: StepResult, now: float) -> CellState:
    if step.update not in known.doubted:  # it vanished, so something else may have come
        return known._replace(held=(), doubted=EVERY_UPDATE)
    return _gone(known, step, outcome, now)


def _gone(known: CellState, step: Step, outcome: StepResult, now: float) -> CellState:
    return known._replace(
        held=tuple(held for held in known.held if held.update != step.update),
        doubted=tuple(update for update in known.doubted if update != step.update),
    )


def _doubt(known: CellState, step: Step, outcome: StepResult, now: float) -> CellState:
    return known._replace(doubted=tuple(sorted({*known.doubted, step.update})))


def _written(known: CellState, step: Step, outcome: StepResult, now: float) -> CellState:
    return _counted(known, outcome.sent, now)._replace(  # the count is of the replaced page
        held=(Held(step.update, Page(step.digits, step.period), now),),
        last=step.update,
        replaceable=True,
        fitted=step.period,
        sent=None,
        audited_at=None,
    )


def _perhaps_written(known: CellState, step: Step, outcome: StepResult, now: float) -> CellState:
    return known._replace(
        held=(*known.held, Held(step.update, Page(step.digits, step.period), now)),
        doubted=tuple(sorted({step.update, *(held.update for held in known.held)})),
        last=step.update,
        replaceable=known.replaceable and outcome.cause is None,
        sent=None,
        audited_at=None,
    )


def _not_written(known: CellState, step: Step, outcome: StepResult, now: float) -> CellState:
    if step.replaces is not None:
        return known._replace(doubted=EVERY_UPDATE, replaceable=False)
    if outcome.cause == Cause.MESSAGE_REFERENCE_ALREADY_USED:
        return known._replace(doubted=EVERY_UPDATE)
    can_make_do = known.fitted not in (None, step.period)
    return known._replace(making_do_until=now + MAKE_DO_SECONDS if can_make_do else 0)


def _counted(known: CellState, sent: int | None, now: float) -> CellState:
    held = known.certain
    if sent is None or held is None or held.page is None:
        return known
    if sent != (known.sent or 0):
        # Broadcasts from before a FAILURE indication do not show that it is over.
        outage = known.outage if known.sent is None else None
        return known._replace(silent=False, outage=outage)
    waited = now - (known.audited_at or held.since)
    overdue = waited >= SILENT_PERIODS * held.page.period * PERIOD_SECONDS
    return known._replace(silent=known.silent or overdue)


LESSONS: dict[tuple[str, str], Callable[[CellState, Step, StepResult, float], CellState]] = {
    (ASK, DONE): _found,
    (ASK, _ABSENT): _not_found,
    (ASK, REFUSED): _doubt,
    (ASK, LOST): _doubt,
    (WRITE, DONE): _written,
    (WRITE, REFUSED): _not_written,
    (WRITE, LOST): _perhaps_written,
    (KILL, DONE): _gone,
    (KILL, _ABSENT): _not_found,
    (KILL, REFUSED): _doubt,
    (KILL, LOST): _doubt,
}
