from collections import deque
from dataclasses import replace
from datetime import UTC, datetime
from random import Random

from acknowledgement_centre.confirmations.wire.uui import CAUSE_LEFT_BY_USER, CAUSE_RADIO_LINK_LOST
from acknowledgement_centre.simulator.mobile import Attempt, Dialogue, Mobile
from acknowledgement_centre.simulator.radio import MAX_RAND
from acknowledgement_centre.simulator.world import ground
from acknowledgement_centre.simulator.world.journey import Journey
from acknowledgement_centre.simulator.world.truth import Call, Part
from acknowledgement_centre.simulator.world.vehicle import OnAir, Vehicle

_REMEMBERED = 1000  # calls


class World:
    """Radios on the demo railway. It starts empty, and only `advance` moves its clock."""

    def __init__(self, seed: int | None = 0, now: float = 0, max_rand: float = MAX_RAND) -> None:
        self.now, self.random, self._max_rand = now, Random(seed), max_rand
        self.vehicles: dict[str, Vehicle] = {}  # by MSISDN
        self.on_air: OnAir = ground.planned_broadcast()
        self.calls: deque[Call] = deque(maxlen=_REMEMBERED)
        self.running: list[Call] = []

    def add(self, msisdn: str, number: str, journey: Journey, *, erec: bool = True) -> Vehicle:
        """`number` is functional, with its international code. Call type 6 makes a shunter."""
        random = Random(self.random.random())
        mobile = Mobile(msisdn, number, random, erec=erec, max_rand=self._max_rand)
        self.vehicles[msisdn] = Vehicle(mobile, journey, self.now)
        return self.vehicles[msisdn]

    def halt(self, vehicle: Vehicle) -> None:
        if vehicle.journey.halted_at is None:
            vehicle.journey = replace(vehicle.journey, halted_at=self.now)

    def advance(self, now: float) -> list[Dialogue | Attempt]:
        """Moves everything in one step, so keep steps to seconds. Returns what the radios send."""
        self.now = now = max(now, self.now)
        for call in [call for call in self.running if call.end <= now]:
            self._end(call)
        for vehicle in self.vehicles.values():
            vehicle.move(now, self.on_air)
        for call in self.running:
            self._notify(call)
        return [sent for vehicle in self.vehicles.values() for sent in vehicle.mobile.poll(now)]

    def positions(self) -> list[dict[str, object]]:
        """What our train location system reports now, as a batch for `POST /api/v1/positions/`."""
        at = datetime.fromtimestamp(self.now, UTC).isoformat()
        located = (v for v in self.vehicles.values() if v.is_located and not v.cell.network)
        return [
            {
                "msisdn": vehicle.msisdn,
                "at": at,
                **vehicle.spot._asdict(),
                "heading": round(vehicle.spot.heading) % 360,
                "lac": vehicle.cell.lac,
                "ci": vehicle.cell.ci,
            }
            for vehicle in located
        ]

    def indicate(self, msisdn: str, text: str) -> bool:
        """Whether an update indication reached its radio."""
        vehicle = self.vehicles.get(msisdn)
        if not (vehicle and vehicle.has_radio and vehicle.takes_updates):
            return False
        vehicle.mobile.take_indication(text, self.now)
        return True

    def raise_call(self, initiator: Vehicle, seconds: float, area: str | None = None) -> Call:
        """Starts a call in the area with that number, or else in the first that has the initiator's
        cell.
        """
        areas = [
            a for a in ground.areas(initiator.cell, initiator.group) if area in (None, a.number)
        ]
        if not areas:
            wanted = f"area {area}" if area else "any area"
            raise ValueError(f"Cell {initiator.cell.label} is not in {wanted} of its group.")
        if initiator.mobile.in_call or not initiator.has_radio:
            raise ValueError(f"{initiator.msisdn} is in a call, or has no radio.")
        now = self.now
        identity = initiator.mobile.start_call(areas[0].number + initiator.group, now)
        call = Call(areas[0], initiator.group, identity, initiator.msisdn, now, now + seconds)
        call.parts[initiator.msisdn] = replace(self._part(initiator), heard_at=now, joined_at=now)
        call.present.add(initiator.msisdn)
        self.calls.append(call)
        self.running.append(call)
        self._notify(call)
        return call

    def leave(self, vehicle: Vehicle, cause: int = CAUSE_LEFT_BY_USER) -> None:
        """Takes a radio out of its call. It does not come back to that call."""
        for call in self.running:
            if vehicle.msisdn in call.present:
                call.present.remove(vehicle.msisdn)
                part = call.parts[vehicle.msisdn]
                part.left_at, part.cause = self.now, cause
                vehicle.mobile.leave_call(self.now, cause)

    def _part(self, vehicle: Vehicle) -> Part:
        service = vehicle.mobile.service
        return Part(self.now, service.mode, service.sectors, ground.identities(vehicle.spot))

    def _notify(self, call: Call) -> None:
        for msisdn, vehicle in self.vehicles.items():
            inside = vehicle.group == call.group and vehicle.cell.id in call.area.cells
            if msisdn in call.present:
                if not (inside and vehicle.has_radio):
                    self.leave(vehicle, CAUSE_RADIO_LINK_LOST)
            elif inside:
                if msisdn not in call.parts:
                    call.parts[msisdn] = self._part(vehicle)
                self._offer(call, vehicle)

    def _offer(self, call: Call, vehicle: Vehicle) -> None:
        """Offers a call to a radio.

        One that declined earlier can still join, but does not decline twice.
        """
        part, mobile = call.parts[vehicle.msisdn], vehicle.mobile
        if part.joined or mobile.in_call or not vehicle.has_radio:
            return
        if part.declined and not mobile.would_join(call.identity, self.now):
            return
        joined = mobile.hear_call(call.gc_ref, call.identity, self.now)
        call.parts[vehicle.msisdn] = replace(
            self._part(vehicle),
            entered_at=part.entered_at,
            heard_at=self.now if part.heard_at is None else part.heard_at,
            joined_at=self.now if joined else None,
        )
        if joined:
            call.present.add(vehicle.msisdn)

    def _end(self, call: Call) -> None:
        self.running.remove(call)
        for msisdn in call.present:
            cause = call.parts[msisdn].cause = CAUSE_LEFT_BY_USER * (msisdn == call.initiator)
            self.vehicles[msisdn].mobile.leave_call(call.end, cause)
        call.present.clear()
