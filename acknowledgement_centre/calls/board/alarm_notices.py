"""Renders the active alarms for the board, as one notice for each call."""

from collections import defaultdict
from functools import cache
from typing import Any

from django.db.models import Count, Func, IntegerField, Max, QuerySet, Sum
from django.template.loader import render_to_string

from acknowledgement_centre.calls import call_ids, wording
from acknowledgement_centre.calls.board.scope import Scope, area_of
from acknowledgement_centre.calls.models import Alarm, Call

MOST_CALLS = 20
_URGENCY = list(Alarm.Kind.values)
# With these, a train may not have been warned at all.
_GRAVE = {
    Alarm.Kind.UNHEARD.value: 0,
    Alarm.Kind.UNANSWERED.value: 0,
    Alarm.Kind.WRONG_SECTOR.value: 0,
    Alarm.Kind.STAYED_OUT.value: 1,
    Alarm.Kind.SILENT.value: 1,
}


def standing() -> QuerySet[Alarm]:
    return Alarm.objects.filter(cleared_at=None, acknowledged_at=None)


def fingerprint() -> Any:
    wording_of = Func("text", function="hashtext", output_field=IntegerField())
    return standing().aggregate(Count("id"), Sum("id"), Max("raised_at"), text=Sum(wording_of))


def render(hidden: dict[Scope, frozenset[str]]) -> dict[Scope, str]:
    """Orders by gravity, then newest first.

    An alarm whose call cannot be found shows on every desk.
    """
    alarms = list(standing().order_by("-raised_at", "-id"))
    if not alarms:
        return dict.fromkeys(hidden, "")
    holders = call_ids.calls_of({alarm.anchor for alarm in alarms})
    by_call: dict[int, list[Alarm]] = defaultdict(list)
    for alarm in alarms:
        by_call[holders.get(alarm.anchor, alarm.anchor)].append(alarm)
    calls = Call.objects.select_related("initiator").in_bulk(by_call)
    areas = {i: area_of(call.gc_ref) for i, call in calls.items()}
    order = sorted(by_call, key=lambda i: min(_GRAVE.get(a.kind, len(_GRAVE)) for a in by_call[i]))
    own = {scope: [i for i in order if areas.get(i) not in hidden[scope]] for scope in hidden}
    wanted = {i for ids in own.values() for i in ids[:MOST_CALLS] if i in calls}
    names = {named.call.id: named for named in wording.name_calls([calls[i] for i in wanted])}

    @cache
    def notice(call_id: int) -> str:
        ranked = sorted(by_call[call_id], key=lambda alarm: _URGENCY.index(alarm.kind))
        context = {"id": call_id, "named": names.get(call_id), "alarms": ranked}
        return render_to_string("calls/desk/alarm.html", context)

    def rest(count: int) -> str:
        return render_to_string("calls/desk/more_alarms.html", {"count": count}) if count else ""

    return {
        scope: "".join(map(notice, ids[:MOST_CALLS])) + rest(len(ids[MOST_CALLS:]))
        for scope, ids in own.items()
    }
