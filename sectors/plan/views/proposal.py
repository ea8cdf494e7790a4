"""The page that previews a proposal, and accepts it."""

from statistics import median
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from numbering.access import planners
from numbering.history import Conflict
from sectors.plan.api.map_data import packed
from sectors.plan.drafting import proposing
from sectors.plan.drafting.review import grouped


@planners
def proposal_page(request: HttpRequest) -> HttpResponse:
    """A POST without a digest previews too, so that nothing is written unseen."""
    try:
        if digest := request.POST.get("digest"):
            done = proposing.accept(request.user.get_username(), digest)
            messages.success(request, f"{done.summary} The sectors are in the draft.")
            return redirect("plan:draft")
        context = _shown(proposing.preview())
    except Conflict as conflict:
        messages.error(request, str(conflict))
        return redirect(request.path)
    except ValidationError as error:
        context = {"obstacle": " ".join(error.messages)}
    return render(request, "plan/proposal.html", context)


def _shown(proposed: proposing.Proposed) -> dict[str, Any]:
    sizes = [len(proposed.content.areas[key].cells) for key in proposed.proposal.areas]
    faults = [finding for finding in proposed.findings if finding["severity"] != "note"]
    return {
        "proposed": proposed,
        "usual_cells": round(median(sizes)) if sizes else 0,
        "most_cells": max(sizes, default=0),
        "faults": len(faults),
        "groups": grouped(proposed.findings),
        "map": {
            "plan": packed(proposed.content),
            "faults": [finding["geometry"] for finding in faults if finding["geometry"]],
        },
    }
