"""Stores the played cases. It goes past the public interfaces, which backdate no registration."""

from datetime import UTC, datetime
from random import Random

from django.db import transaction
from django.utils import timezone

from acknowledgement_centre.analysis.imports import exchange
from acknowledgement_centre.calls import call_events
from acknowledgement_centre.calls.reconstruction.silent_radios import DUE
from acknowledgement_centre.confirmations import delivery, intake
from acknowledgement_centre.confirmations.erec_layout import erec_layout
from acknowledgement_centre.confirmations.wire import uui
from acknowledgement_centre.purpose import Purpose
from acknowledgement_centre.simulator.railway.demo_layout import FOREIGN_NETWORK
from acknowledgement_centre.simulator.staging import cases, history
from acknowledgement_centre.simulator.staging.stage import Stage
from numbering.models import Network
from sectors.node import registry
from sectors.node.models import Radio
from sectors.node.positions import tracking
from sectors.node.positions.history import Report
from sectors.node.positions.sector_lists import Position

_PEER = "Simulated case"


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
        _locate(stage)
    intake.store([arrival for stage in reversed(stages) for arrival in _arrivals(stage)])
    abroad = [_delivery(a.msisdn, a.report, a.at) for stage in stages for a in stage.network.abroad]
    neighbour = Network.objects.filter(mcc_mnc=FOREIGN_NETWORK).first()
    exchange.store_from_neighbour(abroad, neighbour.name if neighbour else FOREIGN_NETWORK, _PEER)
    return True


def store_history(random: Random) -> None:
    """Earlier calls, dated as they would have arrived. Sent now, each would be hours late."""
    confirmed = sorted(history.confirmed(timezone.now().timestamp(), random), key=lambda c: c[2])
    intake.store([_arrival(*confirmation) for confirmation in confirmed])


def _moment(seconds: float) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)


def _register(stage: Stage) -> None:
    since, over = _moment(stage.opened), _moment(stage.world.now)
    for msisdn, vehicle in stage.world.vehicles.items():
        numbers = [vehicle.mobile.number]
        # An earlier end of its registration would be taken for the cause of its silence.
        until = over if vehicle.has_radio else over + DUE
        with registry.turn(msisdn, numbers[0]):
            registry.register(msisdn, numbers, since, None)
            registry.subscribe(msisdn, since, None, shunting=False)
            if crossed := stage.crossed.get(msisdn):
                registry.unsubscribe(msisdn, _moment(crossed), "Left at a border")
            registry.unsubscribe(msisdn, until, "Deregistered")
            registry.deregister(msisdn, numbers, until)


def _locate(stage: Stage) -> None:
    reports = []
    for row in stage.positions:
        position = Position(**{name: row[name] for name in Position._fields if name in row})
        reports.append(Report(row["msisdn"], datetime.fromisoformat(row["at"]), position))
    last = {report.msisdn: index for index, report in enumerate(reports)}
    first = {report.msisdn: index for index, report in reversed(list(enumerate(reports)))}
    for index in [*first.values(), *last.values()]:  # its journey begins and ends with the case
        reports[index] = reports[index]._replace(position=reports[index].position._replace(speed=0))
    tracking.located(reports)


def _arrivals(stage: Stage) -> list[intake.Arrival]:
    arrivals = [_arrival(a.msisdn, a.report, a.at) for a in stage.network.confirmations]
    for report in stage.reports:
        arrivals += call_events.arrivals_from(report, _PEER, datetime.fromisoformat(report["at"]))
    return sorted(arrivals, key=lambda arrival: arrival.received_at)


def _arrival(msisdn: str, report: uui.Report, at: float) -> intake.Arrival:
    return delivery.arrival_from(_delivery(msisdn, report, at), _PEER, _moment(at))


def _delivery(msisdn: str, report: uui.Report, at: float) -> dict[str, str]:
    return {
        "msisdn": msisdn,
        "uui": uui.encode(report, erec_layout()).hex(),
        "received_at": _moment(at).isoformat(),
    }
