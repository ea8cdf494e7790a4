"""Everything that the call page shows."""

from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count, Q

from acknowledgement_centre.calls import call_ids, wording
from acknowledgement_centre.calls.alarms.announced_tests import tests_among
from acknowledgement_centre.calls.models import Alarm, Attempt, Call, Correction
from acknowledgement_centre.calls.reconstruction import Reconstruction, reconstruct
from acknowledgement_centre.calls.reconstruction.confirmed_radios import Verdict
from acknowledgement_centre.calls.views import call_lead, sector_lists, timeline, train_list
from numbering.naming import load_names
from numbering.wire import Names

RADIOS_PER_PAGE = 50
_MOST_LISTED = 50  # trains, alarms, and corrections


def of(call: Call, show: str, page_number: str | None) -> dict[str, Any]:
    names, found = load_names(), reconstruct([call])[0]
    named = wording.name_call(call, found.scene.area, names)
    lines, written = train_list.lines(found), _written(call)
    radios = _radios(found, named, names, show, page_number)
    listed = [line for line in lines if not (radios["show"] and line.quiet)]
    return {
        "call": call,
        "named": named,
        "priority": wording.priority(call.pl_call),
        "test": bool(tests_among([named])),
        "found": found,
        "lines": listed[:_MOST_LISTED],
        "more_lines": len(listed[_MOST_LISTED:]),
        "remarks": call_lead.remarks(found, lines, written["call_alarms"]),
        "warnings": call_lead.warnings(found, named),
        "reported_initiator": wording.reported_initiators([call]).get(call.id),
        "legs": wording.name_legs(call, names),
        **radios,
        **written,
    }


def _radios(
    found: Reconstruction,
    named: wording.NamedCall,
    names: Names,
    show: str,
    page_number: str | None,
) -> dict[str, Any]:
    call = found.call
    late = {i for t in found.trains if t.verdict is Verdict.JOINED_LATE for i in t.confirmation_ids}
    tabs = {
        "": ("All radios", Q()),
        "remarks": ("With a warning", timeline.remarkable(call, late)),
        "declined": ("Did not join", timeline.DECLINED),
    }
    show = show if show in tabs else ""
    counts = call.confirmations.aggregate(
        **{f"n_{key}": Count("id", filter=condition) for key, (_, condition) in tabs.items()}
    )
    chosen = call.confirmations.filter(tabs[show][1]).order_by("role", "started_at", "id")
    page = Paginator(chosen, RADIOS_PER_PAGE).get_page(page_number)
    axis, listed = timeline.axis_of(call), list(page)
    erec = sector_lists.gather(call, named.area_number, listed, found.scene.content)
    trains = {key: train for train in found.trains for key in train.confirmation_ids}
    rows = zip(timeline.rows(call, axis, listed, late, names), erec.radios, strict=True)
    return {
        "erec": erec,
        "tabs": [(key, label, counts[f"n_{key}"]) for key, (label, _) in tabs.items()],
        "show": show,
        "page": page,
        "ticks": axis.ticks(),
        "rows": [(row, sectors, trains.get(row.confirmation.id)) for row, sectors in rows],
    }


def _written(call: Call) -> dict[str, Any]:
    anchors = list(call_ids.anchors_of([call.id]))
    alarms = Alarm.objects.filter(anchor__in=anchors).order_by("-cleared_at", "raised_at", "id")
    touching = Q(message__in=anchors) | Q(left__in=anchors) | Q(target__in=anchors)
    corrections = list(Correction.objects.filter(touching).order_by("-id")[:_MOST_LISTED])
    moved = Attempt.objects.filter(message__in=[c.message for c in corrections])
    radios = dict(moved.values_list("message", "confirmation__msisdn"))
    return {
        "call_alarms": list(alarms[:_MOST_LISTED]),
        "corrections": [(c, radios.get(c.message, "")) for c in corrections],
    }
