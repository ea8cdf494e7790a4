from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST, require_safe

from ac_core.pages import render_live
from numbering.access import planners, readers
from sectors.broadcast import cell_filter, current_state, reconcile
from sectors.broadcast.models import State
from sectors.broadcast.troubles import troubles
from sectors.broadcast.views.presentation import LOOKS, told
from sectors.plan import in_force

MOST_FAILURES = 10


@require_safe
@readers
def rollout(request: HttpRequest) -> HttpResponse:
    summary, publication = current_state.summary(), in_force.publication_at()
    on_map: dict[str, list[int]] = {state: [] for state in LOOKS}
    for cell_id, state in current_state.broadcasts().order_by("pk").values_list("pk", "shown"):
        on_map[state].append(cell_id)
    faulty = (
        current_state.detailed()
        .filter(shown__in=current_state.FAULTY)
        .order_by("cell__lac", "cell__ci")
    )
    failures = cell_filter.answered(faulty[:MOST_FAILURES], None)
    context = {
        "summary": summary,
        "publication": publication,
        "counts": [(state, look, summary.states[state]) for state, look in LOOKS.items()],
        "lost": [found for found in troubles() if found.key.endswith(State.UNKNOWN)],
        "failures": [told(found) | {"cell": row.cell} for row, found in failures],
        "failure_count": sum(summary.states[state] for state in current_state.FAULTY),
        "map": {
            "plan": publication.plan_id if publication else "draft",
            "states": [look._asdict() | {"cells": on_map[state]} for state, look in LOOKS.items()],
        },
    }
    return render_live(request, "broadcast/rollout.html", context)


@require_POST
@planners
def retry(request: HttpRequest) -> HttpResponse:
    """Retries one cell, or with "all" every cell that is failed or silent."""
    asked = request.POST.get("cell")
    try:
        among = None if asked == "all" else [forms.IntegerField(max_value=2**62).clean(asked)]
    except forms.ValidationError:
        among = []
    if ids := current_state.faulty_ids(among):
        reconcile.retry(ids)
        messages.success(request, f"Trying {len(ids):,} cell{pluralize(len(ids))} again.")
    else:
        messages.info(request, "Nothing was retried: only a failed or silent cell can be.")
    back = request.POST.get("next", "")
    is_ours = back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
    return redirect(back if is_ours else "broadcast:rollout")
