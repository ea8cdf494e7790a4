"""A radio's queue of confirmations (FIS for Confirmation of High Priority Calls, clause 5)."""

from collections import deque
from dataclasses import dataclass, replace
from random import Random

from acknowledgement_centre.confirmations.wire.uui import T_REL_MAX, Answer, Report
from acknowledgement_centre.simulator.radio import MAX_RAND, N_ACK_MAX, T_ACK, ConfirmationResult

N_NESTED_MAX = 10  # FIS 5.2


@dataclass(frozen=True, slots=True)
class Attempt:
    """One confirmation call."""

    msisdn: str
    report: Report
    number: int  # from 1
    at: float


class Confirmer:
    """Confirms one call at a time, the oldest first."""

    def __init__(self, msisdn: str, random: Random, max_rand: float = MAX_RAND) -> None:
        self.msisdn, self.max_rand, self._random = msisdn, max_rand, random
        self.queue: deque[tuple[Report, float]] = deque()  # each with the start of its T_REL
        self.recorder: deque[tuple[Report, ConfirmationResult]] = deque(maxlen=1000)  # FIS 6
        self._made = 0
        self._awaited: Attempt | None = None
        self._due: float | None = None  # when T_RAN runs out

    def add(self, report: Report, now: float) -> bool:
        """Queues a confirmation, and returns whether there was room for it."""
        if len(self.queue) == N_NESTED_MAX:
            return False
        self.queue.append((report, now))
        return True

    def poll(self, now: float) -> Attempt | None:
        if self._awaited and now >= self._awaited.at + T_ACK:
            self._settle(None)
        if self._awaited or not self.queue:
            return None
        if self._due is None:
            self._due = now + self._random.uniform(0, self.max_rand)
        if now < self._due:
            return None
        report, ended = self.queue[0]
        t_rel = min(max(0, round(10 * (now - ended))), T_REL_MAX)
        self._made += 1
        self._awaited = Attempt(self.msisdn, replace(report, t_rel=t_rel), self._made, now)
        return self._awaited

    def answered(self, attempt: Attempt, answer: Answer, now: float) -> None:
        """An answer that comes after T_ACK is not heard."""
        if attempt is self._awaited and now < attempt.at + T_ACK:
            self._settle(answer)

    def _settle(self, answer: Answer | None) -> None:
        self._awaited = self._due = None
        if answer in (Answer.ACK, Answer.NACK_2) or self._made == N_ACK_MAX:
            self.recorder.append((self.queue.popleft()[0], ConfirmationResult(answer, self._made)))
            self._made = 0
