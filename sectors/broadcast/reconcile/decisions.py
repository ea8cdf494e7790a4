"""Decides which requests a cell needs next. No I/O and no clock."""

from collections.abc import Callable
from enum import Enum, auto
from math import inf

from sectors.broadcast.reconcile.cell_state import ASK, KILL, WRITE, CellState, Held, Page, Step
from sectors.broadcast.wire.page import PERIOD_SECONDS, UPDATES

AUDIT_SECONDS = 60
AUDIT_PERIODS = 3  # a counter is given this many repetitions to move
FULL_COUNTER = 0xFFFF


class Situation(Enum):
    AT_REST = auto()
    IN_DOUBT = auto()
    SEVERAL_PAGES = auto()
    UNWANTED = auto()
    MISSING = auto()
    OUTDATED = auto()
    IRREPLACEABLE = auto()
    RUNNING_OUT = auto()
    UNAUDITED = auto()


_QUESTIONS = [Step(ASK, update) for update in range(UPDATES)]


def _kill(pages: tuple[Held, ...]) -> list[Step]:
    return [Step(KILL, held.update) for held in pages]


def _write(known: CellState, now: float) -> list[Step]:
    page = target(known, now)
    assert page
    old = known.held[0].update if known.held else None
    update = (known.last + 1) % UPDATES
    if update == old:
        update = (update + 1) % UPDATES
    return [Step(WRITE, update, old, *page)]


# RESET is never sent, because it would also remove the pages of other senders.
STEPS: dict[Situation, Callable[[CellState, float], list[Step]]] = {
    Situation.AT_REST: lambda known, now: [],
    Situation.IN_DOUBT: lambda known, now: [_QUESTIONS[update] for update in known.doubted],
    Situation.SEVERAL_PAGES: lambda known, now: _kill(known.held[1:]),
    Situation.UNWANTED: lambda known, now: _kill(known.held),
    Situation.MISSING: _write,
    Situation.OUTDATED: _write,
    Situation.IRREPLACEABLE: lambda known, now: _kill(known.held),
    Situation.RUNNING_OUT: _write,
    Situation.UNAUDITED: lambda known, now: [_QUESTIONS[known.held[0].update]],
}


def steps(known: CellState, now: float, broadcasts: int) -> list[Step]:
    return STEPS[situation(known, now, broadcasts)](known, now) if now >= known.retry_at else []


def situation(known: CellState, now: float, broadcasts: int) -> Situation:
    page = target(known, now)
    if known.doubted:
        return Situation.IN_DOUBT
    if page is None:
        return Situation.UNWANTED if known.held else Situation.AT_REST
    if not known.held:
        return Situation.MISSING
    if len(known.held) > 1:
        return Situation.SEVERAL_PAGES
    if known.held[0].page != page:
        # A new period may find no room, and osmo-bsc loses the old page when it refuses a replace.
        safe = known.replaceable and known.fitted in (None, page.period)
        return Situation.OUTDATED if safe else Situation.IRREPLACEABLE
    if now >= _refresh_at(known.held[0], page, broadcasts):
        return Situation.RUNNING_OUT
    return Situation.UNAUDITED if now >= _audit_at(known, page) else Situation.AT_REST


def target(known: CellState, now: float) -> Page | None:
    if known.wanted and known.fitted and now < known.making_do_until:
        return Page(known.wanted.digits, known.fitted)
    return known.wanted


def due_at(known: CellState, now: float, broadcasts: int) -> float:
    """Returns when the cell will next need a request, if nothing happens meanwhile."""
    if situation(known, now, broadcasts) is not Situation.AT_REST:
        return max(now, known.retry_at)
    if (page := target(known, now)) is None:
        return inf
    trial = known.making_do_until if known.making_do_until > now else inf
    upkeep = min(_refresh_at(known.held[0], page, broadcasts), _audit_at(known, page), trial)
    return max(upkeep, known.retry_at)


def _refresh_at(held: Held, page: Page, broadcasts: int) -> float:
    """A page is renewed half-way through its broadcasts, or before its counter can overflow."""
    return held.since + (broadcasts or FULL_COUNTER) * page.period * PERIOD_SECONDS / 2


def _audit_at(known: CellState, page: Page) -> float:
    patience = AUDIT_PERIODS * page.period * PERIOD_SECONDS
    if known.audited_at is None:
        return known.held[0].since + patience
    return known.audited_at + max(patience, AUDIT_SECONDS)
