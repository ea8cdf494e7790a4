"""What the pages and the API read about radios."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery

from sectors.node.models import Radio, Registration, Subscription, Update

STALE = timedelta(minutes=5)
TROUBLED = (Update.State.UNCONFIRMED, Update.State.FAILED)
SHOWS = {
    "registered": "Registered now",
    "troubled": "Last update unconfirmed or failed",
    "ambiguous": "Ambiguous position",
    "stale": "Stale or no position",
    "all": "Also radios that have left",
}


def identities(digits: str) -> tuple[int, ...]:
    return tuple(map(int, digits.partition("0")[0]))  # UIC O-3152, 2.6.2


def radios(now: datetime, show: str = "registered", text: str = "") -> QuerySet[Radio]:
    """`show` is a key of `SHOWS`; `text` is part of an MSISDN or of a number held now."""
    held = Registration.objects.at(now).filter(open=True, msisdn=OuterRef("msisdn"))
    served = Subscription.objects.at(now).filter(open=True, msisdn=OuterRef("msisdn"))
    found = Radio.objects.select_related("last_update").order_by("msisdn")
    if show != "all":
        found = found.filter(Exists(served) | Exists(held))
    narrower = {
        "troubled": Q(last_update__state__in=TROUBLED),
        "ambiguous": ~Q(why=""),
        "stale": Q(located_at=None) | Q(located_at__lt=now - STALE),
    }
    if digits := _digits(text):
        holds = Exists(held.filter(number__contains=digits))
        found = found.filter(Q(msisdn__contains=digits) | holds)
    return found.filter(narrower.get(show, Q()))


def msisdns(now: datetime, show: str, text: str) -> QuerySet[Any, str]:
    """Returns the MSISDNs of `radios`, and of radios with a number but no position yet."""
    found = radios(now, show, text).values_list("msisdn", flat=True)
    if show in ("troubled", "ambiguous"):
        return found
    digits, placed = _digits(text), Radio.objects.filter(pk=OuterRef("msisdn"))
    held = Registration.objects.at(now).filter(~Exists(placed), open=True)
    held = held.filter(Q(msisdn__contains=digits) | Q(number__contains=digits))
    return found.order_by().union(held.values_list("msisdn", flat=True)).order_by("msisdn")


def by_msisdn(keys: Sequence[str]) -> list[Radio]:
    """Returns the radios by MSISDN. One that has never given a position is an unsaved blank."""
    known = Radio.objects.select_related("last_update").in_bulk(keys)
    return [known.get(key) or Radio(msisdn=key) for key in keys]


def tellings() -> QuerySet[Update]:
    """The updates that may have reached their radio, newest first."""
    left = (Update.State.SENT, Update.State.CONFIRMED, Update.State.UNCONFIRMED)
    return Update.objects.filter(state__in=left).order_by("-queued_at", "-id")


def told(msisdns: Sequence[str]) -> dict[str, Update]:
    last = Subquery(tellings().filter(msisdn=OuterRef("msisdn")).values("id")[:1])
    ids = Radio.objects.filter(pk__in=msisdns).values_list(last, flat=True)
    return {update.msisdn: update for update in Update.objects.filter(pk__in=list(ids))}


def _digits(text: str) -> str:
    return re.sub(r"^(train|engine)|[\s+().-]", "", text.strip().lower())
