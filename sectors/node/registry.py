"""Which radio held which functional number, and which used eREC, at any moment.

Expiry needs no task: a period carries its end from the start, and every lookup compares with it.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from ac_core.db import sql
from ac_core.db.locks import Lock
from ac_core.db.rows import select
from sectors.node.models import Registration, Subscription
from sectors.node.wire.ussd import OutcomeCode, is_dummy

EXPIRED = "Expired"
# The call types of engine and coach numbers, which never expire (SRS 9.2.5, 9.2.6, 11.3.8iii).
_PERMANENT = ["3", "4"]

# Every registration runs these, and building a query costs the ORM more than running it.
# Rows are locked in the order of their ids, so that two dialogues cannot deadlock.
_OPEN = "WHERE number = ANY(%s) AND open ORDER BY id FOR UPDATE"
_HOLD = """
    INSERT INTO node_registration (msisdn, since, until, number, open, ending)
    SELECT %s, %s, %s, unnest(%s::text[]), true, ''"""
_HOLD_IF_FREE = f"""{_HOLD}
    WHERE NOT EXISTS (SELECT FROM node_registration WHERE number = ANY(%s) AND open)"""
_RENEW = """
    UPDATE node_registration
    SET until = CASE WHEN substr(number, 4, 1) <> ALL(%s) THEN %s::timestamptz END WHERE id IN (
        SELECT id FROM node_registration
        WHERE msisdn = %s AND open AND (until IS NULL OR until > %s) ORDER BY id FOR UPDATE)"""
_SERVE = """
    INSERT INTO node_subscription AS kept (msisdn, since, until, shunting, open, ending)
    VALUES (%s, %s, %s, %s, true, '')
    ON CONFLICT (msisdn) WHERE open DO UPDATE SET until = excluded.until
    WHERE (kept.until IS NULL OR kept.until > excluded.since)
        AND (%s OR kept.shunting = excluded.shunting)"""


class Refused(Exception):
    """Nothing was changed. The message says why, in words."""

    def __init__(self, outcome: OutcomeCode, why: str) -> None:
        super().__init__(why)
        self.outcome = outcome


def holder_at(number: str, moment: datetime) -> str | None:
    return holders_at([number], moment).get(number)


def holders_at(numbers: Iterable[str], moment: datetime) -> dict[str, str]:
    """Returns the MSISDN that held each number, leaving out the numbers that nobody held."""
    held = Registration.objects.at(moment).filter(number__in=list(numbers))
    return dict(held.values_list("number", "msisdn"))


def numbers_at(msisdns: Iterable[str], moment: datetime) -> dict[str, list[str]]:
    """Returns each radio's numbers, with the best name first: its newest train number."""
    held = Registration.objects.at(moment).filter(msisdn__in=list(msisdns))
    rows = held.order_by("-since", "number").values_list("msisdn", "number")
    numbers: dict[str, list[str]] = {}
    for msisdn, number in sorted(rows, key=lambda row: row[1][3:4] != "2"):
        numbers.setdefault(msisdn, []).append(number)
    return numbers


def erec_at(msisdns: Iterable[str], moment: datetime) -> set[str]:
    """Returns those of the radios that were registered for eREC."""
    served = Subscription.objects.at(moment).filter(msisdn__in=list(msisdns))
    return set(served.values_list("msisdn", flat=True))


@contextmanager
def turn(msisdn: str, number: str) -> Iterator[datetime]:
    """Opens a transaction that locks the radio, and the number with all its functions.

    It yields the moment of the change, read after the wait so that periods never overlap. The
    functions below that take `now` run inside it, and refuse before they write.
    """
    stem = msisdn if is_dummy(number) else number[:-2]
    with transaction.atomic():
        sql.execute(
            "SELECT pg_advisory_xact_lock(%s, hashtext(%s)),"
            " pg_advisory_xact_lock(%s, hashtext(%s))",
            [Lock.RADIO, msisdn, Lock.FUNCTIONAL_NUMBER, stem],
        )
        yield timezone.now()


def register(msisdn: str, numbers: Sequence[str], now: datetime, tsr: int | None) -> None:
    """Registers functions of one number, all or none. One that the radio holds is renewed."""
    real = [number for number in numbers if not is_dummy(number)]
    until = None if real and real[0][3] in _PERMANENT else _expiry(now, tsr)
    if not real or sql.execute(_HOLD_IF_FREE, [msisdn, now, until, real, real]):
        return
    rows = _open(real)
    live = {row.number: row for row in rows if _live(row, now)}
    for row in live.values():
        if row.msisdn != msisdn:
            raise Refused(OutcomeCode.HELD_BY_ANOTHER, f"Radio {row.msisdn} holds {row.number}.")
    _change([row for row in rows if row.number not in live], open=False, ending=EXPIRED)
    _change(live.values(), until=until)
    if new := [number for number in real if number not in live]:
        sql.execute(_HOLD, [msisdn, now, until, new])


def renew(msisdn: str, now: datetime, tsr: int | None) -> None:
    """Renews every number that the radio still holds."""
    sql.execute(_RENEW, [_PERMANENT, _expiry(now, tsr), msisdn, now])


def deregister(
    msisdn: str, numbers: Sequence[str], now: datetime, ending: str = "Deregistered"
) -> None:
    """Deregisters all the numbers or none. They must be this radio's (SRS 11.3.10)."""
    real = [number for number in numbers if not is_dummy(number)]
    live = {row.number: row for row in _open(real) if _live(row, now)}
    for number in real:
        if number not in live:
            raise Refused(OutcomeCode.NOT_REGISTERED, f"Nobody holds {number}.")
        if (holder := live[number].msisdn) != msisdn:
            raise Refused(OutcomeCode.NOT_YOURS, f"Radio {holder} holds {number}, not {msisdn}.")
    _change(live.values(), open=False, until=now, ending=ending)


def force_deregister(number: str, msisdn: str, actor: str, reason: str) -> None:
    """An operator takes a number from its holder (SRS 11.3.8i), which stays in eREC."""
    if not (reason := reason.strip()):
        raise Refused(OutcomeCode.INSUFFICIENT_INFORMATION, "Give a reason.")
    with turn(msisdn, number) as now:
        deregister(msisdn, [number], now, f"Removed by {actor}: {reason}")


def subscribe(msisdn: str, now: datetime, tsr: int | None, shunting: bool | None) -> None:
    """Starts or renews eREC. A `shunting` of None keeps the radio's mode."""
    until = _expiry(now, tsr)
    if sql.execute(_SERVE, [msisdn, now, until, bool(shunting), shunting is None]):
        return
    unsubscribe(msisdn, now, f"Changed to {'shunting' if shunting else 'train'} mode")
    Subscription.objects.filter(msisdn=msisdn, open=True).update(open=False, ending=EXPIRED)
    sql.execute(_SERVE, [msisdn, now, until, bool(shunting), False])


def unsubscribe(msisdn: str, now: datetime, ending: str) -> None:
    current = Subscription.objects.at(now).filter(msisdn=msisdn, open=True)
    current.update(open=False, until=now, ending=ending)


def _open(numbers: Sequence[str]) -> list[Registration]:
    return select(Registration, _OPEN, list(numbers)) if numbers else []


def _change(rows: Iterable[Registration], **values: object) -> None:
    if ids := [row.pk for row in rows]:
        Registration.objects.filter(pk__in=ids).update(**values)


def _live(row: Registration, now: datetime) -> bool:
    return row.until is None or row.until > now


def _expiry(now: datetime, tsr: int | None) -> datetime | None:
    return None if tsr is None else now + timedelta(seconds=tsr)
