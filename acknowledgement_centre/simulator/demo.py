"""Plays the script's calls through simulated radios."""

import asyncio
from collections.abc import Callable
from dataclasses import replace
from random import Random

from acknowledgement_centre.confirmations.wire import uui
from acknowledgement_centre.confirmations.wire.erec import Layout
from acknowledgement_centre.confirmations.wire.uui import Answer, Report
from acknowledgement_centre.simulator import script, sip
from acknowledgement_centre.simulator.radio import MAX_RAND, ConfirmationResult, Radio

_PAST_CALLS = 7
_PAST_SPACING = (600, 2400)  # seconds
_LIVE_SPACING = (20, 30)
_FIRST_LIVE_AFTER = 4
_JUST_ENDED = 10  # seconds ago
_CALLS_AT_ONCE = 10
_GARBLED_LENGTH = 9  # ends inside the confirmation element


class Unanswered(Exception):
    """A radio gave up without a final answer."""


class Demo:
    def __init__(
        self,
        centre: sip.Address,
        layout: Layout,
        seed: int | None,
        say: Callable[[str], None],
    ) -> None:
        self._centre, self._layout, self._say = centre, layout, say
        self._random = Random(seed)
        self._calls = script.calls(Random(self._random.random()))

    async def past(self, count: int) -> None:
        """Calls that ended a while ago, whose radios all report now. Stops at a failure."""
        ago = 0.0
        for done in range(0, count, _CALLS_AT_ONCE):
            playing = []
            for _ in range(min(_CALLS_AT_ONCE, count - done)):
                ago += self._random.uniform(*_PAST_SPACING)
                playing.append(self._play(next(self._calls), ago))
            if missing := sum(await asyncio.gather(*playing)):
                raise Unanswered(f"{missing} simulated radios gave up")

    async def history(self, ago: float = 0) -> None:
        """A few calls of the hours before `ago` seconds. Radios that give up do not stop it."""
        async with asyncio.TaskGroup() as tasks:
            for _ in range(_PAST_CALLS):
                ago += self._random.uniform(*_PAST_SPACING)
                tasks.create_task(self._play(next(self._calls), ago))

    async def just_ended(self) -> None:
        """One call whose radios are about to confirm, so that a new board moves at once."""
        await self._play(script.uneventful(next(self._calls)), _JUST_ENDED)

    async def forever(self) -> None:
        """Some history, and then call after call."""
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self.history())
            await asyncio.sleep(_FIRST_LIVE_AFTER)
            while True:
                tasks.create_task(self._play(next(self._calls), ago=0))
                await asyncio.sleep(self._random.uniform(*_LIVE_SPACING))

    async def _play(self, parts: list[script.Part], ago: float) -> int:
        """Returns how many radios gave up."""
        outcomes = await asyncio.gather(*(self._confirm(part, ago) for part in parts))
        answers = [outcome.answer for outcome in outcomes]
        self._say(
            f"Simulated call {parts[0].report.gc_ref}: "
            f"{answers.count(Answer.ACK)} of {len(parts)} confirmations acknowledged."
        )
        return sum(answer not in (Answer.ACK, Answer.NACK_2) for answer in answers)

    async def _confirm(self, part: script.Part, ago: float) -> ConfirmationResult:
        def encode(report: Report) -> bytes:
            return uui.encode(report, self._layout)[: _GARBLED_LENGTH if part.garbled else None]

        # A radio of a past call has done its random wait, and nobody wants to sit out its T_ACK.
        max_rand, lost_answers = (0.2, 0) if ago else (MAX_RAND, part.lost_answers)
        random = Random(f"{part}")
        radio = Radio(part.msisdn, self._centre, encode, random, max_rand)
        report = replace(part.report, t_rel=part.report.t_rel + round(10 * ago))
        return await radio.confirm(report, lost_answers=lost_answers)
