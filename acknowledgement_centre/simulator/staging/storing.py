"""Stores what was played. It goes past the public interfaces, which backdate no registration."""

from datetime import UTC, datetime, timedelta
from random import Random

from django.db import transaction
from django.db.models import Min
from django.utils import timezone

from acknowledgement_centre.analysis.imports import exchange
from acknowledgement_centre.calls import call_events
from acknowledgement_centre.calls.models import Announcement
from acknowledgement_centre.calls.reconstruction.silent_radios import DUE
from acknowledgement_centre.confirmations import delivery, intake
from acknowledgement_centre.confirmations.erec_layout import erec_layout
from acknowledgement_centre.confirmations.models import Message
from acknowledgement_centre.confirmations.wire import uui
from acknowledgement_centre.purpose import Purpose
from acknowledgement_centre.simulator.railway.demo_layout import FOREIGN_NETWORK
from acknowledgement_centre.simulator.staging import cases, history, month
from acknowledgement_centre.simulator.staging.stage import Stage
from acknowledgement_centre.simulator.world import Vehicle
from acknowledgement_centre.simulator.world.truth import Call
from numbering.models import Network
from sectors.node import registry
from sectors.node.models import Radio, Registration, Subscription
from sectors.node.positions import tracking
from sectors.node.positions.history import Report
from sectors.node.positions.sector_lists import Position
from sectors.node.wire import ussd

_PEER, _MONTH_PEER = "Simulated case", "Simulated history"
_TESTER = "Simulated radio engineer"


@transaction.atomic
def stage_once() -> bool:
    """Stores the cases in a demo that does not have them yet, and returns whether it did."""
    if not Purpose.objects.select_for_update().filter(demo=True).first():
        return False
    stages = cases.played(timezone.now().timestamp())
    if Radio.objects.filter(msisdn__in=list(stages[0].world.vehicles)).exists():
        return False
    for stage in stages:
        _register(stage)
        tracking.located(_reports(stage))
    _deliver(stages[::-1], _PEER)
    return True


def store_month_once(random: Random) -> bool:
    """Gives a demo the month before its first message, and returns whether it did.

    It raises no alarm, because all of it is hours old when the centre learns of it.
    """
    if not _lacks_month():
        return False
    first = Message.objects.aggregate(at=Min("received_at"))["at"] or timezone.now()
    calls = list(month.played(timezone.localtime(first), random))
    stages = [played.stage for played in calls]
    with transaction.atomic():
        Purpose.objects.select_for_update().get()
        if not _lacks_month():
            return False
        Announcement.objects.bulk_create(_announcement(each.call) for each in calls if each.test)
        _register_past(stages)
        tracking.store([report for stage in stages for report in _reports(stage)], follow=False)
        _deliver(stages, _MONTH_PEER)
    return True


def _lacks_month() -> bool:
    demo = Purpose.objects.filter(demo=True).exists()
    return demo and not Announcement.objects.filter(announced_by=_TESTER).exists()


def _announcement(call: Call) -> Announcement:
    start = _moment(call.start)
    return Announcement(
        areas=[call.area.number],
        starts_at=start - timedelta(minutes=10),
        ends_at=start + timedelta(minutes=10),
        reason="Simulated: the nightly test call.",
        announced_at=start - timedelta(hours=12),
        announced_by=_TESTER,
    )


def _deliver(stages: list[Stage], peer: str) -> None:
    intake.store([arrival for stage in stages for arrival in _arrivals(stage, peer)])
    abroad = [_delivery(a.msisdn, a.report, a.at) for stage in stages for a in stage.network.abroad]
    neighbour = Network.objects.filter(mcc_mnc=FOREIGN_NETWORK).first()
    exchange.store_from_neighbour(abroad, neighbour.name if neighbour else FOREIGN_NETWORK, peer)


def store_history(random: Random) -> None:
    """Earlier calls, dated as they would have arrived. Sent now, each would be hours late."""
    confirmed = sorted(history.confirmed(timezone.now().timestamp(), random), key=lambda c: c[2])
    intake.store([_arrival(*confirmation, _PEER) for confirmation in confirmed])


def _moment(seconds: float) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)


def _register(stage: Stage) -> None:
    since = _moment(stage.opened)
    for msisdn, vehicle in stage.world.vehicles.items():
        numbers = [vehicle.mobile.number]
        until = _registered_until(stage, vehicle)
        with registry.turn(msisdn, numbers[0]):
            registry.register(msisdn, numbers, since, None)
            registry.subscribe(msisdn, since, None, shunting=False)
            if crossed := stage.crossed.get(msisdn):
                registry.unsubscribe(msisdn, _moment(crossed), "Left at a border")
            registry.unsubscribe(msisdn, until, "Deregistered")
            registry.deregister(msisdn, numbers, until)


def _register_past(stages: list[Stage]) -> None:
    """Writes closed periods, since the same radios may hold their numbers at this moment."""
    numbers, services = [], []
    for stage in stages:
        for msisdn, vehicle in stage.world.vehicles.items():
            period: dict[str, object] = {"msisdn": msisdn, "open": False, "ending": "Deregistered"}
            period |= {"since": _moment(stage.opened), "until": _registered_until(stage, vehicle)}
            if not ussd.is_dummy(number := vehicle.mobile.number):
                numbers.append(Registration(number=number, **period))
            if crossed := stage.crossed.get(msisdn):
                period |= {"until": _moment(crossed), "ending": "Left at a border"}
            if vehicle.mobile.erec:
                services.append(Subscription(shunting=ussd.is_shunting(number), **period))
    Registration.objects.bulk_create(numbers)
    Subscription.objects.bulk_create(services)


def _registered_until(stage: Stage, vehicle: Vehicle) -> datetime:
    """An earlier end would be taken for the cause of a radio's silence."""
    silent = all(attempt.msisdn != vehicle.msisdn for attempt in stage.network.confirmations)
    return _moment(stage.world.now) + DUE * (silent and vehicle.msisdn not in stage.crossed)


def _reports(stage: Stage) -> list[Report]:
    reports = []
    for row in stage.positions:
        position = Position(**{name: row[name] for name in Position._fields if name in row})
        reports.append(Report(row["msisdn"], datetime.fromisoformat(row["at"]), position))
    last = {report.msisdn: index for index, report in enumerate(reports)}
    first = {report.msisdn: index for index, report in reversed(list(enumerate(reports)))}
    for index in [*first.values(), *last.values()]:  # its journey begins and ends with the case
        reports[index] = reports[index]._replace(position=reports[index].position._replace(speed=0))
    return reports


def _arrivals(stage: Stage, peer: str) -> list[intake.Arrival]:
    arrivals = [_arrival(a.msisdn, a.report, a.at, peer) for a in stage.network.confirmations]
    for report in stage.reports:
        arrivals += call_events.arrivals_from(report, peer, datetime.fromisoformat(report["at"]))
    return sorted(arrivals, key=lambda arrival: arrival.received_at)


def _arrival(msisdn: str, report: uui.Report, at: float, peer: str) -> intake.Arrival:
    return delivery.arrival_from(_delivery(msisdn, report, at), peer, _moment(at))


def _delivery(msisdn: str, report: uui.Report, at: float) -> dict[str, str]:
    return {
        "msisdn": msisdn,
        "uui": uui.encode(report, erec_layout()).hex(),
        "received_at": _moment(at).isoformat(),
    }
