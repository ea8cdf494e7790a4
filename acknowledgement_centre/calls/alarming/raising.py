"""Brings the alarms of a call into line with its grounds."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime, timedelta

from acknowledgement_centre.calls.alarming.rules import Ground
from acknowledgement_centre.calls.identity import anchors_of
from acknowledgement_centre.calls.models import Alarm

NEWS = timedelta(hours=1)  # what was older than this when the centre learnt it is history


def alarms_of(calls: Collection[int]) -> dict[int, list[Alarm]]:
    anchors, found = anchors_of(calls), defaultdict(list)
    for alarm in Alarm.objects.filter(anchor__in=anchors).order_by("id"):
        found[anchors[alarm.anchor]].append(alarm)
    return found


def settle(
    alarms: Sequence[Alarm], grounds: Sequence[Ground], noticed_at: datetime, now: datetime
) -> list[Alarm]:
    """The alarms to save: new ones, cleared ones, and cleared ones whose ground is back.

    A merge can bring two alarms of one ground together. Then one stands, and it is the
    acknowledged one if there is such.
    """
    wanted = {(g.kind, g.msisdn): g for g in sorted(grounds, key=lambda g: g.since)}
    changed = []
    for alarm in sorted(alarms, key=lambda a: (not a.acknowledged_at, bool(a.cleared_at))):
        holds = wanted.pop((alarm.kind, alarm.msisdn), None) is not None
        if holds == bool(alarm.cleared_at):
            alarm.cleared_at = None if holds else now
            changed.append(alarm)
    return changed + [
        Alarm(anchor=new.anchor, kind=new.kind, msisdn=new.msisdn, text=new.text, raised_at=now)
        for new in wanted.values()
        if new.since >= noticed_at - NEWS
    ]


def save(alarms: Sequence[Alarm]) -> None:
    """Leaves the acknowledgement alone, which a desk may have written meanwhile."""
    Alarm.objects.bulk_update([alarm for alarm in alarms if alarm.pk], ["cleared_at"])
    Alarm.objects.bulk_create([alarm for alarm in alarms if not alarm.pk])
