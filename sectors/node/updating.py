"""Decides whether a radio must be told its sectors, and queues the indication.

Whoever calls `queue` holds the lock on those radios' rows, so a radio's updates are in order.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property
from hashlib import sha256
from typing import Self

from django.db.models import Case, Q, QuerySet, Value, When
from django.utils import timezone

from sectors.node import sending
from sectors.node.models import Radio, Subscription, Update
from sectors.node.resolving import NULL_LIST
from sectors.node.wire import ussd
from sectors.plan import in_force
from sectors.plan.atlas import Atlas
from sectors.plan.models import Plan

TRUSTED_FOR = timedelta(minutes=15)  # an older position is no ground for sending a list


@dataclass(frozen=True)
class Basis:
    """All that an indication depends on, besides the position."""

    plan: Plan | None
    settings: ussd.Settings
    _by_code: dict[str, ussd.Settings] = field(default_factory=dict)

    @classmethod
    def now(cls) -> Self:
        return cls(in_force.plan_at(), _announced())

    @cached_property
    def atlas(self) -> Atlas:
        return in_force.atlas_of(self.plan)

    @cached_property
    def digest(self) -> str:
        plan = f"{self.plan.pk} {self.plan.digest}" if self.plan else ""
        return sha256(f"{plan} {self.indication(NULL_LIST)}".encode()).hexdigest()[:16]

    @property
    def is_nameless(self) -> bool:
        """Our network has no MCC-MNC yet, so a radio is told that of its number's network."""
        return self.settings.mcc == "000"

    def indication(self, sectors: str, international_code: str = "") -> str:
        settings = self.settings
        if international_code and self.is_nameless:
            if international_code not in self._by_code:
                self._by_code[international_code] = _announced(international_code)
            settings = self._by_code[international_code]
        return ussd.format(ussd.Indication(ussd.SectorList.parse(sectors), settings))


def _announced(international_code: str = "") -> ussd.Settings:
    from sectors.node import dialogue  # which imports this module

    return dialogue.announced(international_code)


def subscribed(moment: datetime) -> QuerySet[Subscription]:
    """Not `at`: a registration that commits while we wait for a lock begins after `moment`."""
    return Subscription.objects.filter(Q(until=None) | Q(until__gt=moment), open=True)


def is_trusted(radio: Radio, now: datetime) -> bool:
    return radio.located_at is not None and now - radio.located_at <= TRUSTED_FOR


def update_for(radio: Radio, reason: str, basis: Basis, now: datetime) -> Update:
    sectors, method, why = radio.sectors or NULL_LIST, radio.method, radio.why
    if not is_trusted(radio, now):
        sectors, method = NULL_LIST, ""
        why = "Its last position is too old to say which sectors it is in."
    return Update(
        msisdn=radio.msisdn,
        sectors=sectors,
        text=basis.indication(sectors, radio.international_code),
        reason=reason,
        method=method,
        why=why,
        transport=radio.transport,
    )


def changes(
    radios: Sequence[Radio], reason: str, basis: Basis, now: datetime
) -> list[tuple[Radio, Update]]:
    """For those that use eREC, and were last told something else."""
    if not radios or not basis.settings.by_ussd:
        return []
    service = subscribed(now).filter(msisdn__in=[radio.msisdn for radio in radios])
    users = set(service.values_list("msisdn", flat=True))
    last = Update.objects.filter(pk__in=[r.last_update_id for r in radios if r.msisdn in users])
    told = {row[0]: row[1:] for row in last.values_list("msisdn", "sectors", "text")}
    found = []
    for radio in (radio for radio in radios if radio.msisdn in users):
        sectors, text = told.get(radio.msisdn, ("", ""))
        if sectors == radio.sectors and text == basis.indication(sectors, radio.international_code):
            continue
        update = update_for(radio, reason, basis, now)
        if update.text != text:
            update.reason = Update.Reason.SETTINGS if update.sectors == sectors else reason
            found.append((radio, update))
    return found


def queue(updates: Sequence[tuple[Radio, Update]]) -> None:
    """The caller saves the radios."""
    if not updates:
        return
    withdraw(radio.msisdn for radio, _ in updates if radio.last_update_id)
    now = timezone.now()
    for _, update in updates:
        update.queued_at = update.due_at = now
    Update.objects.bulk_create([update for _, update in updates])
    for radio, update in updates:
        radio.last_update = update
    sending.wake()


def withdraw(msisdns: Iterable[str]) -> None:
    """Ends what is still to be sent to these radios, so that no retry overtakes a newer list."""
    state = Case(
        When(state=Update.State.QUEUED, then=Value(Update.State.SUPERSEDED)),
        default=Value(Update.State.UNCONFIRMED),
    )
    pending = Update.objects.filter(msisdn__in=list(msisdns), due_at__isnull=False)
    pending.update(state=state, due_at=None, settled_at=timezone.now())
