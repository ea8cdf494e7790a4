"""Raises, clears and acknowledges the alarms of a call. A `Ground` is an alarm's reason."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from acknowledgement_centre.calls import events
from acknowledgement_centre.calls.alarms.rules import Ground
from acknowledgement_centre.calls.call_ids import anchors_of, calls_of
from acknowledgement_centre.calls.models import Alarm, Event

NEWS = timedelta(hours=1)  # a reason that is older when it is noticed raises no alarm

Key = tuple[str, str, str]  # a kind, an MSISDN and a train


def alarms_of(calls: Collection[int]) -> dict[int, list[Alarm]]:
    anchors, found = anchors_of(calls), defaultdict(list)
    for alarm in Alarm.objects.filter(anchor__in=anchors).order_by("id"):
        found[anchors[alarm.anchor]].append(alarm)
    return found


def settle(
    alarms: Sequence[Alarm],
    grounds: Sequence[Ground],
    noticed_at: datetime,
    now: datetime,
    *,
    revive_history: bool = True,
) -> list[Alarm]:
    """Returns the alarms to save: new, cleared, raised again or reworded.

    When calls merge, two alarms can have the same reason. Only one is kept, the acknowledged one if
    there is one. Without `revive_history`, a cleared alarm is raised again only if its reason is
    recent.
    """
    wanted = {_key(ground): ground for ground in sorted(grounds, key=lambda g: g.since)}
    news = {key for key, ground in wanted.items() if ground.since >= noticed_at - NEWS}
    taken = {(alarm.anchor, _key(alarm)) for alarm in alarms}
    changed = []
    for alarm in sorted(alarms, key=lambda a: (not a.acknowledged_at, bool(a.cleared_at))):
        before = _state(alarm)
        key = _ground_of(alarm, wanted)
        if key is None:
            alarm.cleared_at = alarm.cleared_at or now
        elif revive_history or key in news or not alarm.cleared_at:
            ground = wanted.pop(key)
            alarm.cleared_at, alarm.text = None, ground.text
            if (alarm.anchor, key) not in taken:  # a cleared duplicate keeps its row
                alarm.msisdn, alarm.train = ground.msisdn, ground.train
        if _state(alarm) != before:
            changed.append(alarm)
    return changed + [_new(ground, now) for key, ground in wanted.items() if key in news]


def save(alarms: Sequence[Alarm]) -> None:
    """Leaves the acknowledgement alone, which a desk may have written meanwhile."""
    known = [alarm for alarm in alarms if alarm.pk]
    Alarm.objects.bulk_update(known, ["cleared_at", "text", "msisdn", "train"])
    Alarm.objects.bulk_create([alarm for alarm in alarms if not alarm.pk])


def _ground_of(alarm: Alarm, wanted: dict[Key, Ground]) -> Key | None:
    """Finds an alarm's reason, also once its train's radio or its radio's train is known."""
    if _key(alarm) in wanted:
        return _key(alarm)
    alike = [ground for ground in wanted.values() if ground.kind == alarm.kind]
    same = [ground for ground in alike if ground.train and ground.train == alarm.train]
    same += [ground for ground in alike if alarm.msisdn in ground.radios]
    same += [ground for ground in alike if not ground.train and ground.anchor == alarm.anchor]
    return _key(same[0]) if same else None


def _key(about: Alarm | Ground) -> Key:
    return about.kind, about.msisdn, about.train


def _state(alarm: Alarm) -> tuple[Key, str, datetime | None]:
    return _key(alarm), alarm.text, alarm.cleared_at


def _new(ground: Ground, now: datetime) -> Alarm:
    return Alarm(
        anchor=ground.anchor,
        kind=ground.kind,
        msisdn=ground.msisdn,
        train=ground.train,
        text=ground.text,
        raised_at=now,
    )


@transaction.atomic
def acknowledge(alarm_ids: Collection[int], actor: str) -> int:
    """Says how many alarms nobody had acknowledged yet. Of two desks, the first one counts."""
    waiting = Alarm.objects.filter(id__in=alarm_ids, acknowledged_at=None)
    anchors = dict(
        waiting.select_for_update(no_key=True).order_by("id").values_list("id", "anchor")
    )
    if anchors:
        taken = Alarm.objects.filter(id__in=anchors)
        taken.update(acknowledged_at=timezone.now(), acknowledged_by=actor)
        events.record(Event.Kind.CALL, sorted(set(calls_of(list(anchors.values())).values())))
    return len(anchors)
