"""Follows radios, by what they say themselves and by what a train location system says."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone

from sectors.node import registry
from sectors.node.models import Fix, Radio, Update
from sectors.node.models.registry import Transport
from sectors.node.positions import history, radios
from sectors.node.positions.history import Report
from sectors.node.positions.sector_lists import Position, Resolved, resolve, resolve_all
from sectors.node.updates import indications
from sectors.node.updates.indications import Basis

# For this long, the location system's position outranks a less precise one from the radio.
FRESH_FOR = timedelta(seconds=60)
_PRECISION = {"": 0, "cell": 1, "coordinates": 2, "balise": 3, "track": 4}


class TrackingResult(NamedTuple):
    accepted: bool  # whether it is a radio's position now
    resolved: Resolved
    queued: bool = False


@transaction.atomic(savepoint=False)
def reported(
    msisdn: str,
    reason: str,
    *,
    transport: str = Transport.HTTP,
    imsi: str = "",
    lac: int | None = None,
    ci: int | None = None,
    lat: float | None = None,
    lon: float | None = None,
    speed: int | None = None,
    heading: int | None = None,
    international_code: str = "",
) -> Update | None:
    """A radio registered, or asked for its sectors. None if updates by USSD are not permitted."""
    radio = radios.lock([msisdn])[msisdn]
    basis, now = Basis.now(), timezone.now()
    radio.transport, radio.imsi = transport, imsi or radio.imsi
    if not international_code and basis.is_nameless:
        international_code = registry.numbers_at([msisdn], now).get(msisdn, [""])[0][:3]
    radio.international_code = international_code or radio.international_code
    own = Position(lac, ci, lat, lon, speed=speed, heading=heading)
    resolved = resolve(basis.atlas, own)
    if not own.is_nowhere and (best := _better_known(radio, own, resolved, basis, now)):
        fixes = radios.unkept(radio)
        radios.assign(radio, *best)
        fixes.append(radios.fix(msisdn, now, now, own._replace(track=radio.track), best[1]))
    elif own.is_nowhere:
        fixes = [radios.fix(msisdn, now, now, own, resolved)]
    else:
        fixes = radios.move(radio, now, now, own, resolved)
    update = indications.update_for(radio, reason, basis, now) if basis.settings.by_ussd else None
    indications.queue([(radio, update)] if update else [])
    radio.basis = basis.digest
    radios.save([radio], fixes)
    return update


@transaction.atomic(savepoint=False)
def left(msisdn: str) -> None:
    """Stops the updates to a radio that left the eREC service. Its last position is kept."""
    Radio.objects.filter(msisdn=msisdn).update(last_update=None)
    indications.withdraw([msisdn])


def located(reports: Sequence[Report]) -> list[TrackingResult]:
    """Takes a location system's reports, in any order. A radio gets at most one update."""
    return store(reports)[0]


@transaction.atomic
def store(
    reports: Sequence[Report], *, follow: bool = True
) -> tuple[list[TrackingResult], list[bool]]:
    """Stores reports, and returns each one's result and whether it was new.

    Without `follow` they are only recorded: no radio is moved and no update is queued.
    """
    moving = [
        index
        for index, report in enumerate(reports)
        if follow and report.msisdn and not report.position.is_nowhere
    ]
    locked = radios.lock(reports[index].msisdn for index in moving)
    basis, now = Basis.now(), timezone.now()
    meanings, outdated = history.meanings(reports, basis.plan)
    outcomes = [TrackingResult(False, resolved) for resolved in meanings]
    new = history.are_new(reports)
    fixes = [_fix(reports[i], now, meanings[i]) for i in range(len(reports)) if new[i]]
    # A fix is resolved in the plan of its time, but a radio is sent the sectors of today's.
    again = [index for index in moving if index in outdated]
    today = resolve_all(basis.atlas, [reports[index].position for index in again]) if again else []
    for index, resolved in zip(again, today, strict=True):
        meanings[index] = resolved
    newest: dict[str, int] = {}
    for index in sorted(moving, key=lambda index: reports[index].at):
        (msisdn, at, position, *_), resolved = reports[index], meanings[index]
        radio = locked[msisdn]
        if _is_news(radio, at, resolved):
            fixes += radios.advance(radio, at, now, position, resolved)
            radio.tracked_at, radio.basis = at, basis.digest
            outcomes[index], newest[msisdn] = TrackingResult(True, resolved), index
    moved = [locked[msisdn] for msisdn in newest]
    updates = indications.changes(moved, Update.Reason.MOVED, basis, now)
    indications.queue(updates)
    for radio, _ in updates:
        outcomes[newest[radio.msisdn]] = outcomes[newest[radio.msisdn]]._replace(queued=True)
    radios.save(moved, fixes)
    return outcomes, new


def _fix(report: Report, now: datetime, resolved: Resolved) -> Fix:
    fix = radios.fix(report.msisdn, report.at, now, report.position, resolved)
    fix.train_number, fix.functional_number = report.train_number, report.functional_number
    return fix


def _better_known(
    radio: Radio, own: Position, resolved: Resolved, basis: Basis, now: datetime
) -> tuple[Position, Resolved] | None:
    """The location system's position in the radio's cell, if it is fresh and more precise."""
    if not radio.tracked_at or radio.tracked_at != radio.located_at:
        return None
    if now - radio.tracked_at > FRESH_FOR:
        return None
    position = radios.position_of(radio)._replace(lac=own.lac, ci=own.ci)
    if position.track and position.lat is None and not position.balise:
        position = position._replace(lat=own.lat, lon=own.lon).usable()
    best = resolve(basis.atlas, position)
    return (position, best) if _PRECISION[best.method] > _PRECISION[resolved.method] else None


def _is_news(radio: Radio, at: datetime, resolved: Resolved) -> bool:
    if radio.located_at is None or at >= radio.located_at:
        return True
    # It crossed with the radio's own report. The order of arrival must not change the result.
    return (
        (radio.tracked_at is None or at >= radio.tracked_at)
        and radio.located_at - at <= FRESH_FOR
        and _PRECISION[resolved.method] > _PRECISION[radio.method]
    )
