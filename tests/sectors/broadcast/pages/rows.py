"""Rows as the link process and the workers leave them."""

from datetime import timedelta
from uuid import uuid4

from django.utils import timezone

from numbering.models import Network
from sectors.broadcast.models import CellBroadcast, LinkStatus, Progress, Record
from sectors.broadcast.wanted_pages import fingerprint
from sectors.plan.models import Bsc, Cell

REFUSED = "The cell has no broadcast channel."


def ago(minutes):
    return timezone.now() - timedelta(minutes=minutes)


def controller(name="North", *, connected=True, since=600, renewed=0, fault=""):
    row = Bsc.objects.create(name=name)
    session = uuid4()
    Progress.objects.create(key=row.pk, session=session, inputs=fingerprint(ago(0)))
    LinkStatus.objects.create(
        controller=row,
        session=session,
        connected=connected,
        since=ago(since),
        renewed_at=ago(renewed),
        fault=fault,
    )
    return row


def cell(bsc, ci, state="confirmed", wanted="120000000", **values):
    row = Cell.objects.create(network=Network.own(), lac=1, ci=ci, controller=bsc)
    values.setdefault("confirmed", wanted if state == "confirmed" else "")
    CellBroadcast.objects.create(
        cell=row, state=state, wanted=wanted, state_since=ago(1), wanted_since=ago(1), **values
    )
    return row


def record(row, minutes, state="confirmed", confirmed="120000000", **values):
    values |= {"lac": row.lac, "ci": row.ci, "controller": row.controller.name}
    return Record.objects.create(
        at=ago(minutes), cell_id=row.pk, state=state, confirmed=confirmed, **values
    )
