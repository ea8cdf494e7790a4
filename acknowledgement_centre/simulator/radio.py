"""A radio that confirms a call, as in the FIS for Confirmation of High Priority Calls, clause 5."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from random import Random

from acknowledgement_centre.confirmations.wire import uui
from acknowledgement_centre.confirmations.wire.uui import Answer, Report
from acknowledgement_centre.simulator import sip

MAX_RAND, T_ACK, N_ACK_MAX = 30.0, 10.0, 5  # FIS 5.1 and 5.2


@dataclass(frozen=True, slots=True)
class ConfirmationResult:
    """What the train's recorder would hold (FIS 6, entry 3)."""

    answer: Answer | None  # None when the last attempt had none
    attempts: int


@dataclass(frozen=True, slots=True)
class Radio:
    msisdn: str
    centre: sip.Address
    encode: Callable[[Report], bytes] = uui.encode
    random: Random = field(default_factory=Random)
    max_rand: float = MAX_RAND
    t_ack: float = T_ACK

    async def confirm(self, report: Report, *, lost_answers: int = 0) -> ConfirmationResult:
        """Tries until the answer is final. `report.t_rel` is the timer now, and it runs on.

        The first `lost_answers` answers do not reach the radio, which then waits out T_ACK.
        """
        clock = asyncio.get_running_loop().time
        began = clock()
        for attempt in range(1, N_ACK_MAX + 1):
            await asyncio.sleep(self.random.uniform(0, self.max_rand))  # T_RAN
            t_rel = min(report.t_rel + round(10 * (clock() - began)), uui.T_REL_MAX)
            answer = await self._attempt(replace(report, t_rel=t_rel), attempt <= lost_answers)
            if answer in (Answer.ACK, Answer.NACK_2):
                break
        return ConfirmationResult(answer, attempt)

    async def _attempt(self, report: Report, lose_answer: bool) -> Answer | None:
        with suppress(OSError, uui.Unintelligible):  # a TimeoutError is an OSError
            async with asyncio.timeout(self.t_ack):
                content = await sip.deliver(self.centre, self.msisdn, self.encode(report))
                if lose_answer:
                    await asyncio.Event().wait()
            return uui.decode_answer(content)
        return None
