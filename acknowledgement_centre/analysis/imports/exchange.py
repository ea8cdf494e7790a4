"""Confirmations of shared areas, to and from a neighbour.

A radio that crosses a border during a call confirms to the new network (UIC FFFS for border
crossing, 2.3), so neither centre alone knows who was warned.
"""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from acknowledgement_centre.analysis.imports import duplicates
from acknowledgement_centre.analysis.imports.from_table import DECODED
from acknowledgement_centre.calls.models import Attempt
from acknowledgement_centre.confirmations import delivery, intake
from acknowledgement_centre.confirmations.models import Transport
from numbering.models import Area, Network

HEADER = ("received_at", "msisdn", "uui", *DECODED, "origin", "origin_mcc_mnc")


def store_from_neighbour(items: Iterable[Mapping[str, Any]], origin: str, actor: str) -> int:
    """Stores what `origin` received, and says how many were new.

    Items are as for `POST /api/v1/confirmations/`. Raises its `ValidationError`, and stores none.
    """
    if not origin.strip():
        raise ValueError("A neighbour's records need an origin.")
    records = []
    for arrival in delivery.arrivals_from_batch(list(map(dict, items)), actor, timezone.now()):
        report = duplicates.report_of(arrival.uui, arrival.raw, arrival.fault)
        arrival = arrival._replace(transport=Transport.FILE, origin=origin)
        records.append(duplicates.Record(None, arrival, report))
    with transaction.atomic():
        held = duplicates.held(records)
        intake.store(record.arrival for i, record in enumerate(records) if i not in held)
    return len(records) - len(held)


def neighbours() -> QuerySet[Network]:
    """The networks that share an international area with ours."""
    return Network.objects.filter(ours=False, sides__area__in=_international()).distinct()


def _international() -> QuerySet[Area]:
    return Area.objects.filter(number__startswith="9", sides__network__ours=True)


def shared_areas(neighbour: Network) -> list[str]:
    """The numbers of the international areas that lie in both networks."""
    return sorted(
        _international().filter(sides__network=neighbour).values_list("number", flat=True)
    )


def rows(neighbour: Network, since: datetime, until: datetime) -> Iterator[list[Any]]:
    """Every attempt that we received ourselves in the period, under `HEADER`."""
    in_area = Q(pk__in=[])
    for number in shared_areas(neighbour):
        in_area |= Q(confirmation__call__gc_ref__regex=rf"^{number}[0-9]{{3}}$")
    attempts = Attempt.objects.filter(
        in_area, message__origin="", message__received_at__gte=since, message__received_at__lt=until
    ).select_related("message")
    we = Network.own()
    for attempt in attempts.order_by("message__received_at", "message").iterator():
        message = attempt.message
        fields = delivery.decoded_fields(bytes(message.raw)) if message.uui is None else {}
        if (sectors := fields.get("erec_sect_id")) is not None:
            fields["erec_sect_id"] = "".join(map(str, sectors)).ljust(9, "0")
        yield [
            message.received_at,
            message.msisdn,
            bytes(message.uui or b"").hex().upper(),
            *map(fields.get, DECODED),
            "" if we.is_stand_in else we.name,
            we.mcc_mnc,
        ]
