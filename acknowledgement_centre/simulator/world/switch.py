"""What the simulated switch tells `POST /api/v1/call-events/`."""

from datetime import UTC, datetime
from typing import Any

from acknowledgement_centre.simulator.traffic import PL_EMERGENCY
from acknowledgement_centre.simulator.world.truth import Call
from acknowledgement_centre.simulator.world.world import World

CallReport = dict[str, Any]
ID_PREFIX = "simulated-"


def report(event: str, gc_ref: str, at: float, **more: object) -> CallReport:
    moment = datetime.fromtimestamp(at, UTC).isoformat()
    return {"event": event, "gc_ref": gc_ref, "at": moment, "pl_call": PL_EMERGENCY, **more}


class Switch:
    def __init__(self, world: World) -> None:
        self._world = world
        self._running: list[Call] = []

    def news(self) -> list[CallReport]:
        """The ends and starts since it was last asked. Ask at each step of the world."""
        before, self._running = self._running, list(self._world.running)
        ended = [self._of("end", call, call.end) for call in before if call not in self._running]
        begun = [
            self._of("start", call, call.start) for call in self._running if call not in before
        ]
        return ended + begun

    def _of(self, event: str, call: Call, at: float) -> CallReport:
        return report(
            *(event, call.gc_ref, at),
            msisdn=call.initiator,
            fnr=self._world.vehicles[call.initiator].mobile.number,
            switch_call_id=f"{ID_PREFIX}{call.gc_ref}-{call.start:.0f}",
        )
