"""What is assumed about the time before the first plan, and who said so."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from ac_core.pages import page_of
from numbering.access import ANALYSE, readers
from numbering.history import Conflict
from numbering.models import Backdating
from sectors.plan import assumptions
from sectors.plan.forms import AssumptionForm


@readers
def assumption_page(request: HttpRequest) -> HttpResponse:
    form = AssumptionForm(initial={"since": request.GET.get("since")})
    if request.method == "POST":
        if not request.user.has_perm(ANALYSE):
            raise PermissionDenied
        form = AssumptionForm(request.POST)
        if form.is_valid() and _recorded(request, form):
            return redirect("plan:assumption")
    standing = assumptions.standing()
    context = {
        "form": form,
        "first": assumptions.first_publication(),
        "standing": standing,
        "later_areas": assumptions.areas_left_out(standing) if standing else 0,
        "page": page_of(request, Backdating.objects.all()),
    }
    return render(request, "plan/assumption.html", context)


def _recorded(request: HttpRequest, form: AssumptionForm) -> bool:
    try:
        row = assumptions.state(request.user.get_username(), **form.cleaned_data)
    except Conflict as conflict:
        form.add_error(None, str(conflict))
    except ValidationError as error:
        form.add_error(None, error)
    else:
        done = "The statement is recorded" if row.since else "The assumption is withdrawn"
        messages.success(request, f"{done}. The calls of that time are being assessed again.")
    return not form.errors
