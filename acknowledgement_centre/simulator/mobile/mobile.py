from collections.abc import Collection
from dataclasses import replace
from random import Random
from typing import NamedTuple

from acknowledgement_centre.confirmations.wire.position import Position
from acknowledgement_centre.confirmations.wire.uui import CAUSE_RADIO_LINK_LOST, T_DUR_MAX, Report
from acknowledgement_centre.simulator.mobile.confirmation_queue import Attempt, Confirmer
from acknowledgement_centre.simulator.mobile.registration import Cell, Dialogue, Registrar
from acknowledgement_centre.simulator.mobile.service import Service
from acknowledgement_centre.simulator.radio import MAX_RAND
from acknowledgement_centre.simulator.traffic import PL_EMERGENCY
from sectors.node.wire import ussd


class _Joined(NamedTuple):
    since: float
    report: Report


class Mobile:
    """A cab or shunting radio. Times are seconds on any one clock.

    Tell it what happens around it, and `poll` it for what it sends. Without `erec` it is a plain
    REC radio, whose service stays in REC mode.
    """

    def __init__(
        self,
        msisdn: str,
        number: str,
        random: Random,
        *,
        erec: bool = True,
        max_rand: float = MAX_RAND,
    ) -> None:
        self.msisdn, self.number, self.erec = msisdn, number, erec
        self.service = Service()
        self.confirmer = Confirmer(msisdn, random, max_rand)
        self.registrar = Registrar(msisdn, number, self.service if erec else None)
        self.cell: Cell | None = None
        self.abroad = False
        self.position: Position | None = None
        self._call: _Joined | None = None

    @property
    def in_call(self) -> bool:
        return self._call is not None

    def camp(self, cell: Cell | None, now: float, *, abroad: bool = False) -> None:
        """Moves the radio to a cell. None means that it has no coverage."""
        self.service.expire(now)
        self.cell = cell
        if cell is None:
            self.leave_call(now, CAUSE_RADIO_LINK_LOST)
            return
        if abroad and not self.abroad:
            self.registrar.leave()
        self.abroad = abroad

    def hear_broadcast(self, identities: Collection[int]) -> None:
        self.service.validate(identities)

    def take_indication(self, text: str, now: float) -> None:
        """Raises ValueError for a string that is no update indication."""
        self.service.expire(now)
        self.registrar.indicated(text, now)

    def poll(self, now: float) -> list[Dialogue | Attempt]:
        """What it sends now. It sends nothing without coverage, and confirms nothing in a call."""
        self.service.expire(now)
        if self.cell is None:
            return []
        where = ussd.Location(*self.cell)
        if fix := self.position:
            where = ussd.Location(
                *self.cell, fix.latitude, fix.longitude, fix.height, fix.speed, fix.heading
            )
        dialogue = self.registrar.poll(now, where, abroad=self.abroad)
        attempt = None if self.in_call else self.confirmer.poll(now)
        return [message for message in (dialogue, attempt) if message]

    def start_call(self, gc_ref: str, now: float) -> int:
        """Returns the sector identity that it calls."""
        self.service.expire(now)
        self._call = _Joined(now, self._report(gc_ref, joined=True, initiator=True))
        return self.service.initiating

    def would_join(self, identity: int, now: float) -> bool:
        self.service.expire(now)
        return self.service.joins(identity)

    def hear_call(self, gc_ref: str, identity: int, now: float) -> bool:
        """Whether it joins. If not, T_REL runs from this decision (FIS 5.1)."""
        report = self._report(gc_ref, joined=(joined := self.would_join(identity, now)))
        if joined:
            self._call = _Joined(now, report)
        else:
            self.confirmer.add(report, now)
        return joined

    def leave_call(self, now: float, cause: int = 0) -> None:
        if self._call:
            (since, report), self._call = self._call, None
            t_dur = min(max(1, round(10 * (now - since))), T_DUR_MAX)  # FIS 5.1
            self.confirmer.add(replace(report, t_dur=t_dur, cause=cause), now)

    def _report(self, gc_ref: str, *, joined: bool, initiator: bool = False) -> Report:
        return Report(
            *(initiator, 0, 0, PL_EMERGENCY, 0, gc_ref),
            fnr="" if ussd.is_dummy(self.number) else self.number,
            erec=self.service.fields(joined=joined, initiator=initiator) if self.erec else None,
            position=self.position,
        )
