"""Lays out a call's radios on one axis of event time. Places are percentages of its width."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import F, Max, Min, Q
from django.db.models.lookups import GreaterThan

from acknowledgement_centre.calls import wording
from acknowledgement_centre.calls.correlation import tolerances
from acknowledgement_centre.calls.models import Call, Confirmation, Doubt
from acknowledgement_centre.calls.views import confirmation_fields
from acknowledgement_centre.confirmations.models import Message
from acknowledgement_centre.confirmations.wire import uui
from numbering.wire import Names

# Transit alone shifts one radio's estimate against another's by up to this much.
TRANSIT = timedelta(seconds=10)
_SPREAD = timedelta(seconds=tolerances.SPREAD)
DECLINED = Q(role="receiver") & (Q(erec_join=False) | Q(erec_join=None, t_dur=0))
_MOST_TICKS = 8
_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21600, 86400)


class Tick(NamedTuple):
    x: str
    label: str


class Remark(NamedTuple):
    text: str
    warning: bool = True


@dataclass(frozen=True, slots=True)
class Axis:
    origin: datetime  # the start of the call
    first: float  # seconds from the origin
    last: float

    def place(self, at: datetime) -> float:
        return self._share((at - self.origin).total_seconds())

    def _share(self, seconds: float) -> float:
        return min(100, max(0, 100 * (seconds - self.first) / (self.last - self.first)))

    def ticks(self) -> list[Tick]:
        least = (self.last - self.first) / _MOST_TICKS
        step = next((s for s in _STEPS if s >= least), 86400 * int(least // 86400 + 1))
        size, unit = next(u for u in ((3600, "h"), (60, "min"), (1, "s")) if step >= u[0])
        return [
            Tick(_percent(self._share(at)), f"{at // size} {unit}".replace("-", "−"))
            for at in range(int(self.first / step) * step, int(self.last) + 1, step)
        ]


@dataclass(frozen=True, slots=True)
class Row:
    confirmation: Confirmation
    radio: wording.NamedRadio
    x: str
    width: str
    end: str
    remarks: list[Remark]
    doubts: list[str]
    fields: list[confirmation_fields.Field]

    @property
    def declined(self) -> bool:
        return self.confirmation.stayed_out

    @property
    def delay(self) -> timedelta:
        return self.confirmation.received_at - self.confirmation.ended_at


def axis_of(call: Call) -> Axis:
    """An axis that holds every trusted time.

    A doubtful time could be years away, so it is clipped.
    """
    reach = call.confirmations.filter(doubts=[]).aggregate(
        first=Min("started_at"), last=Max("ended_at")
    )
    first = min(reach["first"] or call.started_at, call.started_at) - call.started_at
    last = max(reach["last"] or call.ended_at, call.ended_at) - call.started_at
    margin = max(1.0, (last - first).total_seconds() * 0.04)
    return Axis(call.started_at, first.total_seconds() - margin, last.total_seconds() + margin)


def remarkable(call: Call, late: Collection[int]) -> Q:
    """Selects the confirmations that `_remarks` warns about."""
    lost = F("cause").bitand(uui.CAUSE_POWER_LOST | uui.CAUSE_RADIO_LINK_LOST)
    left = F("cause").bitand(uui.CAUSE_LEFT_BY_USER)
    receiver = Q(role="receiver") & ~DECLINED
    found = ~Q(doubts=[]) | Q(GreaterThan(lost, 0)) | receiver & Q(GreaterThan(left, 0))
    found |= Q(placement_doubtful=True) | receiver & Q(id__in=late)
    if call.times_trusted:
        found |= receiver & Q(started_at__gt=call.started_at + _SPREAD)
    return found


def rows(
    call: Call,
    axis: Axis,
    confirmations: Sequence[Confirmation],
    late: Collection[int],
    names: Names,
) -> list[Row]:
    """`late` holds the confirmations of the trains whose verdict is that they joined late."""
    messages = Message.objects.filter(id__in=[c.id for c in confirmations])
    octets = dict(messages.values_list("id", "uui"))
    return [
        Row(
            c,
            radio,
            x=_percent(axis.place(c.started_at)),
            width=_percent(max(0.6, axis.place(c.ended_at) - axis.place(c.started_at))),
            end=_percent(axis.place(c.ended_at)),
            remarks=_remarks(call, c, c.id in late),
            doubts=[Doubt(doubt).label for doubt in c.doubts],
            fields=confirmation_fields.describe(c, octets.get(c.id)),
        )
        for c, radio in zip(confirmations, wording.name_radios(confirmations, names), strict=True)
    ]


def _remarks(call: Call, c: Confirmation, judged_late: bool) -> list[Remark]:
    initiator, declined = c.role == "initiator", c.stayed_out
    receiver = not initiator and not declined
    timed = call.times_trusted and not c.doubts
    # A train has one verdict, so one that also left early is late by its start alone.
    late = judged_late or (timed and c.started_at > call.started_at + _SPREAD)
    conditions = {
        Remark("Initiator", warning=False): initiator,
        Remark("Decided not to join", warning=False): declined and c.erec_join is False,
        Remark("No time in the call", warning=False): declined and c.erec_join is None,
        Remark("Joined late"): receiver and late,
        # An initiator who hangs up ends the call; only a receiver can leave it.
        Remark("Left early"): receiver and c.cause & uui.CAUSE_LEFT_BY_USER,
        Remark("Lost radio link"): c.cause & uui.CAUSE_RADIO_LINK_LOST,
        Remark("Lost power"): c.cause & uui.CAUSE_POWER_LOST,
        Remark("Times in doubt"): c.doubts,
        Remark("May be of another call"): c.placement_doubtful,
    }
    return [remark for remark, holds in conditions.items() if holds]


def _percent(share: float) -> str:
    return f"{share:.2f}%"
