"""The page that takes the draft from a check to publication."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from ac_core.pages import add_errors
from numbering.access import PLAN, readers
from numbering.history import Conflict
from sectors.plan import approvals, difference, in_force, publishing
from sectors.plan.drafting import bulk_edits, draft, review
from sectors.plan.forms import PublishForm
from sectors.plan.publishing import counted
from sectors.plan.views.findings import listed, map_url


@readers
def draft_page(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        return _show(request)
    if not request.user.has_perm(PLAN):
        raise PermissionDenied
    step = _STEPS.get(request.POST.get("step", ""), _check)
    try:
        return step(request, request.user.get_username()) or redirect(request.get_full_path())
    except Conflict as conflict:
        messages.error(request, str(conflict))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return _show(request)


def _check(request: HttpRequest, actor: str) -> None:
    review.check(actor)


def _assign(request: HttpRequest, actor: str) -> HttpResponse | None:
    done = bulk_edits.assign_identities(actor)
    if done.obstacle:
        return _show(request, assigned=done, obstacle_url=map_url(s.id for s in done.culprits))
    review.check(actor)
    names = ", ".join(f"{sector.name} is now {identity}" for sector, identity in done.changed[:5])
    more = f", and {len(done.changed) - 5:,} more changed" if done.changed[5:] else ""
    messages.success(request, f"{names}{more}." if names else "No identity had to change.")
    return None


def _explain(request: HttpRequest, actor: str) -> None:
    posted = request.POST
    count = review.explain(
        posted.get("reason", ""),
        actor,
        keys=posted.getlist("keys"),
        code=posted.get("code", ""),
        digest=posted.get("digest", ""),
    )
    if count:
        messages.success(request, f"The reason was recorded for {counted(count, 'warning')}.")
    else:
        messages.warning(request, "These warnings have a reason. Tick those that get the new one.")


def _approve(request: HttpRequest, actor: str) -> None:
    approvals.approve(actor, request.POST.get("digest", ""))
    messages.success(request, "Your approval was recorded.")


def _publish(request: HttpRequest, actor: str) -> HttpResponse:
    form = PublishForm(request.POST.copy())
    if form.is_valid():
        try:
            messages.success(request, str(publishing.publish(actor, **form.cleaned_data)))
            return redirect("plan:plans")
        except (publishing.Blocked, Conflict) as refusal:
            messages.error(request, str(refusal))
        except ValidationError as error:
            add_errors(form, error)
    return _show(request, form)


_STEPS: dict[str, Any] = {
    "assign": _assign,
    "explain": _explain,
    "approve": _approve,
    "publish": _publish,
}


def _show(request: HttpRequest, form: Any = None, **more: Any) -> HttpResponse:
    content, found, plan = draft.snapshot(), review.latest(), in_force.plan_at()
    digest, actor = draft.digest_of(content), request.user.get_username()
    if form:
        form.data["digest"] = digest
    context = {
        "content": content,
        "plan": plan,
        "pending": in_force.scheduled(),
        "unchanged": plan and plan.digest == digest,
        "difference": difference.between(in_force.content_of(plan), content),
        "review": found,
        "stale": found and found.digest != digest,
        "state": review.state_of_draft(digest, found),
        "form": form or PublishForm(initial={"digest": digest}),
        "approvals": approvals.of_draft(digest),
        "unapproved": publishing.awaits_approval(digest, actor),
        "edited_last": lambda: approvals.same_person(actor, approvals.last_editor()),
        "may_explain": request.user.has_perm(PLAN),
    }
    context |= listed(request, found.findings if found else []) | more
    return render(request, "plan/draft.html", context)
