"""Gathers the sectors that radios reported, and those that the eREC node had sent them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.db.models import OuterRef, Subquery

from acknowledgement_centre.calls.models import Call, Confirmation
from acknowledgement_centre.calls.reconstruction import joining
from acknowledgement_centre.calls.views.timeline import TRANSIT
from sectors.node import overview
from sectors.node.models import Subscription, Update
from sectors.node.sector_names import NamedSector, name_sectors
from sectors.node.wire import ussd
from sectors.plan import in_force
from sectors.plan.content import Content


@dataclass(frozen=True, slots=True)
class RadioSectors:
    reported: list[NamedSector] | None
    told: list[NamedSector] | None
    update: Update | None  # the last sent before the radio heard the call, else one just after
    lapsed: bool  # Tsi had run out, or the registration under which it was sent had ended
    close: bool  # it was sent so near the estimated start that either may have come first
    reason: joining.Reason | None  # None for an initiator, and where nothing speaks of eREC


@dataclass(frozen=True, slots=True)
class CallSectors:
    call: joining.CallSector
    name: str
    provisional: bool
    radios: list[RadioSectors]  # in the order of the confirmations


def gather(
    call: Call,
    area_number: str,
    confirmations: Sequence[Confirmation],
    content: Content | None = None,
) -> CallSectors:
    """Names are those that `content`, the plan then in force, gave the sectors of the area."""
    initiator = call.initiator
    updates = _last_told([*confirmations, *filter(None, [initiator])])
    late = _sent_just_after([c for c in confirmations if c.id not in updates])
    if content is None:
        content = in_force.content_of(in_force.plan_at(call.started_at))
    cells = [c for area in content.areas.values() if area.number == area_number for c in area.cells]
    # A plan that does not know the area can still name an identity that it uses only once.
    names = dict(name_sectors(range(1, 10), content, cells or content.cells))

    def named(identities: Sequence[int] | None) -> list[NamedSector] | None:
        return None if identities is None else [NamedSector(i, names[i]) for i in identities]

    def holding(c: Confirmation) -> joining.Holding:
        update, lapsed = updates.get(c.id, (None, False))
        return joining.Holding(
            reported=None if c.erec_sect_id is None else tuple(c.erec_sect_id),
            told=overview.identities(update.sectors) if update and not lapsed else None,
        )

    sector = joining.call_sector(holding(initiator) if initiator else None)
    radios = []
    for c in confirmations:
        held, (update, lapsed) = holding(c), updates.get(c.id, (None, False))
        speaks = c.role == "receiver" and (held != joining.Holding() or c.erec_join is not None)
        update = update or late.get(c.id)  # shown, but not used to explain a decision
        close = bool(update and update.sent_at and abs(update.sent_at - c.started_at) <= TRANSIT)
        told = named(overview.identities(update.sectors) if update else None)
        reason = joining.explain(sector, held, c.erec_join) if speaks else None
        radios.append(RadioSectors(named(held.reported), told, update, lapsed, close, reason))
    provisional = bool(initiator and initiator.erec_provisional and sector.identity is not None)
    return CallSectors(sector, names.get(sector.identity or 0, ""), provisional, radios)


def _last_told(confirmations: Sequence[Confirmation]) -> dict[int, tuple[Update, bool]]:
    """By confirmation: the update, and whether it had lapsed."""
    radio, then = OuterRef("msisdn"), OuterRef("started_at")
    sent = overview.tellings().filter(msisdn=radio, sent_at__lte=then)
    service = Subscription.objects.filter(msisdn=radio, since__lte=then).order_by("-since")
    rows = list(
        Confirmation.objects.filter(id__in=[c.id for c in confirmations]).values_list(
            "id", "started_at", Subquery(sent.values("id")[:1]), Subquery(service.values("id")[:1])
        )
    )
    updates = Update.objects.in_bulk([row[2] for row in rows if row[2]])
    services = Subscription.objects.in_bulk([row[3] for row in rows if row[3]])
    found = {}
    for key, moment, update_id, service_id in rows:
        if (update := updates.get(update_id)) and update.sent_at:
            period, tsi = services.get(service_id), _tsi(update)
            ended = not period or (period.until is not None and period.until <= moment)
            expired = tsi is not None and moment > update.sent_at + timedelta(seconds=tsi)
            found[key] = update, ended or expired
    return found


def _sent_just_after(confirmations: Sequence[Confirmation]) -> dict[int, Update]:
    """By confirmation: the first update within the uncertainty of its start."""
    then = OuterRef("started_at")
    sent = overview.tellings().filter(
        msisdn=OuterRef("msisdn"), sent_at__gt=then, sent_at__lte=then + TRANSIT
    )
    rows = Confirmation.objects.filter(id__in=[c.id for c in confirmations])
    ids = dict(rows.values_list("id", Subquery(sent.reverse().values("id")[:1])))
    updates = Update.objects.in_bulk([key for key in ids.values() if key])
    return {key: updates[update_id] for key, update_id in ids.items() if update_id}


def _tsi(update: Update) -> int | None:
    """The timer Tsi as it was sent to the radio, whatever the settings say today."""
    message = ussd.parse(update.text)
    return message.settings.tsi if isinstance(message, ussd.Indication) else None
