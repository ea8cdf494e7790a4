"""Decides whether a radio must be told its sectors, and queues the indication.

Whoever calls `queue` holds the lock on those radios' rows, so a radio's updates are in order.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property, lru_cache
from hashlib import sha256
from typing import Self

from django.utils import timezone

from ac_core.db import rows, sql
from sectors.node.announced_settings import announced
from sectors.node.models import Radio, Update
from sectors.node.positions.sector_lists import NULL_LIST
from sectors.node.updates import wakeup
from sectors.node.wire import ussd
from sectors.plan import in_force
from sectors.plan.atlas import Atlas
from sectors.plan.models import Plan

TRUSTED_FOR = timedelta(minutes=15)  # no list is sent for an older position

# These run for every dialogue and batch.
_LAST_TOLD = """
    SELECT asked.msisdn, told.sectors, told.text
    FROM unnest(%s::text[], %s::bigint[]) AS asked(msisdn, update_id)
    JOIN node_subscription service
        ON service.msisdn = asked.msisdn AND open AND (until IS NULL OR until > %s)
    LEFT JOIN node_update told ON told.id = update_id
"""
_WITHDRAW = """
    UPDATE node_update SET due_at = NULL, settled_at = %s,
        state = CASE state WHEN 'queued' THEN 'superseded' ELSE 'unconfirmed' END
    WHERE msisdn = ANY(%s) AND due_at IS NOT NULL
"""


@dataclass(frozen=True)
class Basis:
    """All that an indication depends on, besides the position."""

    plan: Plan | None
    settings: ussd.Settings
    _by_code: dict[str, ussd.Settings] = field(default_factory=dict)

    @classmethod
    def now(cls) -> Self:
        key = in_force.key_at(timezone.now())
        return cls(Plan(id=key[0], digest=key[1]) if key else None, _announced())

    @cached_property
    def atlas(self) -> Atlas:
        return in_force.atlas_of(self.plan)

    @cached_property
    def digest(self) -> str:
        plan = f"{self.plan.pk} {self.plan.digest}" if self.plan else ""
        return sha256(f"{plan} {self.indication(NULL_LIST)}".encode()).hexdigest()[:16]

    @property
    def is_nameless(self) -> bool:
        """Whether our network has no MCC-MNC yet.

        A radio is then sent that of its number's network.
        """
        return self.settings.mcc == "000"

    def indication(self, sectors: str, international_code: str = "") -> str:
        settings = self.settings
        if international_code and self.is_nameless:
            if international_code not in self._by_code:
                self._by_code[international_code] = _announced(international_code)
            settings = self._by_code[international_code]
        return _indication(sectors, settings)


@lru_cache(4096)
def _indication(sectors: str, settings: ussd.Settings) -> str:
    return ussd.format(ussd.Indication(ussd.SectorList.parse(sectors), settings))


def _announced(international_code: str = "") -> ussd.Settings:
    return announced(international_code)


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
    """Returns an update for each of the radios that uses eREC and was last sent something else."""
    if not radios or not basis.settings.by_ussd:
        return []
    msisdns = rows.array([radio.msisdn for radio in radios])
    updates = rows.array([radio.last_update_id for radio in radios])
    told = {row[0]: row[1:] for row in sql.fetch(_LAST_TOLD, [msisdns, updates, now])}
    found = []
    for radio in (radio for radio in radios if radio.msisdn in told):
        sectors, text = told[radio.msisdn]
        if sectors == radio.sectors and text == basis.indication(sectors, radio.international_code):
            continue
        update = update_for(radio, reason, basis, now)
        if update.text != text:
            update.reason = Update.Reason.SETTINGS if update.sectors == sectors else reason
            found.append((radio, update))
    return found


def queue(updates: Sequence[tuple[Radio, Update]]) -> None:
    """Stores the updates and wakes the senders. The caller saves the radios."""
    if not updates:
        return
    withdraw(radio.msisdn for radio, _ in updates if radio.last_update_id)
    now = timezone.now()
    for _, update in updates:
        update.queued_at = update.due_at = now
    new = [update for _, update in updates]
    ids = dict(rows.insert(new, f"RETURNING msisdn, id; {wakeup.WAKE_SQL}"))
    for radio, update in updates:
        update.pk = radio.last_update_id = ids[radio.msisdn]


def withdraw(msisdns: Iterable[str]) -> None:
    """Ends what is still to be sent to these radios, so that no retry overtakes a newer list."""
    if wanted := list(msisdns):
        sql.execute(_WITHDRAW, [timezone.now(), wanted])
