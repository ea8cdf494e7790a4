"""Carries what a world's radios send to a centre, and its answers back."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

import aiohttp

from acknowledgement_centre.confirmations.wire import uui
from acknowledgement_centre.confirmations.wire.erec import DEFAULT_LAYOUT, Layout
from acknowledgement_centre.simulator import sip
from acknowledgement_centre.simulator.live import gateway
from acknowledgement_centre.simulator.mobile import Attempt, Dialogue
from acknowledgement_centre.simulator.mobile.registration import TIMEOUT
from acknowledgement_centre.simulator.radio import T_ACK
from acknowledgement_centre.simulator.world import Vehicle, World
from acknowledgement_centre.simulator.world.switch import CallReport, Switch

LOCATE_EVERY = 10  # seconds; at 160 km/h that is 450 m, within the overlap of two sectors
_BACKLOG = 100  # call events that the switch keeps while the centre is away
_CONNECTIONS = 2  # so that a fleet that registers at once leaves the pages some room


@dataclass(frozen=True, slots=True)
class Endpoints:
    url: str  # the centre's, with no slash at the end
    token: str  # of the role gateway
    sip: sip.Address
    webhook_port: int
    webhook_secret: str
    layout: Layout = DEFAULT_LAYOUT


@asynccontextmanager
async def connected(
    world: World, centre: Endpoints, say: Callable[[str], None] = print
) -> AsyncIterator["Network"]:
    """The world's clock must be Unix time. Leaving waits for what is under way."""
    async with (
        gateway.listening(world, centre.webhook_port, centre.webhook_secret),
        aiohttp.ClientSession(
            connector=aiohttp.TCPConnector(limit=_CONNECTIONS),
            headers={"Authorization": f"Bearer {centre.token}"},
            timeout=aiohttp.ClientTimeout(total=TIMEOUT),
            raise_for_status=True,
        ) as session,
        asyncio.TaskGroup() as tasks,
    ):
        yield Network(world, centre, session, tasks.create_task, say, Switch(world))


@dataclass
class Network:
    """Connects the radios to the centre.

    A request that fails gets no answer, and the radios' own timers deal with that.
    """

    world: World
    _centre: Endpoints
    _session: aiohttp.ClientSession
    _start: Callable[[Coroutine[Any, Any, None]], object]
    _say: Callable[[str], None]
    _switch: Switch
    _unreported: list[CallReport] = field(default_factory=list)
    _locate_at: float = 0
    _fault: str = ""

    def step(self) -> None:
        """Brings the world up to now. Call it about once a second."""
        world = self.world
        for sent in world.advance(time.time()):
            vehicle = world.vehicles[sent.msisdn]
            if isinstance(sent, Dialogue):
                self._start(self._ask(vehicle, sent))
            elif vehicle.mobile.abroad:  # the neighbour's own centre takes it
                vehicle.mobile.confirmer.answered(sent, uui.Answer.ACK, world.now)
            else:
                self._start(self._confirm(vehicle, sent))
        if reports := self._unreported + self._switch.news():
            self._unreported = []
            self._start(self._report(reports))
        if world.now >= self._locate_at:
            self._locate_at = world.now + LOCATE_EVERY
            self._start(self._locate())

    async def _ask(self, vehicle: Vehicle, dialogue: Dialogue) -> None:
        if answer := await self._post("ussd", {"msisdn": vehicle.msisdn, "text": dialogue.text}):
            vehicle.mobile.registrar.answered(dialogue, answer["text"], time.time())

    async def _confirm(self, vehicle: Vehicle, attempt: Attempt) -> None:
        content = uui.encode(attempt.report, self._centre.layout)
        with suppress(OSError, uui.Unintelligible):  # a TimeoutError is an OSError
            async with asyncio.timeout(T_ACK):
                answer = await sip.deliver(self._centre.sip, vehicle.msisdn, content)
            vehicle.mobile.confirmer.answered(attempt, uui.decode_answer(answer), time.time())

    async def _report(self, reports: list[CallReport]) -> None:
        if not await self._post("call-events", reports):
            self._unreported = (self._unreported + reports)[-_BACKLOG:]

    async def _locate(self) -> None:
        if batch := self.world.positions():
            await self._post("positions", batch)

    async def _post(self, path: str, body: object) -> Any:
        url = f"{self._centre.url}/api/v1/{path}/"
        try:
            async with self._session.post(url, json=body, allow_redirects=False) as response:
                answer = await response.json()
        except (aiohttp.ClientError, OSError, ValueError) as error:
            refused = isinstance(error, aiohttp.ClientResponseError)
            fault = f"status {getattr(error, 'status', 0)}" if refused else "no answer"
            if fault != self._fault:
                self._say(f"The simulated trains got {fault} from {url}. They keep trying.")
            self._fault = fault
            return None
        self._fault = ""
        return answer
