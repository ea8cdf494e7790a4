"""Adding, changing and deleting group call areas."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from ac_core.pages import add_errors
from numbering import history, whole_check
from numbering.access import planners
from numbering.areas import store
from numbering.areas.spec import AreaSpec, Directory, SideSpec
from numbering.forms.areas import AreaForm, values_of
from numbering.models import Area, Network
from numbering.views import tracked


@planners
def add(request: HttpRequest) -> HttpResponse:
    return _edit(request, _blank())


@planners
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    if found := store.load(Area.objects.filter(pk=pk)):
        return _edit(request, found[0])
    if request.method == "POST" and history.changes_of("area", pk).exists():
        gone = history.Conflict.over("area", pk, "This area")
        return _edit(request, _blank(), f"{gone} Save again to add it as a new area.")
    raise Http404


@planners
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    if not (found := store.load(Area.objects.filter(pk=pk))):
        return redirect("numbering:area", pk)  # which says who deleted it
    area, actor = found[0], request.user.get_username()

    def remove(version: int) -> None:
        store.delete(replace(area, version=version), actor)
        tell_consequences(request, [area], [])

    return tracked.confirm(
        request,
        remove,
        version=area.version,
        title=f"Delete area {area.number}?",
        consequence="Its history is kept, and earlier calls are still shown against it.",
        success=f"Area {area.number} was deleted.",
        back=reverse("numbering:area", args=[pk]),
        done=reverse("numbering:areas"),
    )


def tell_consequences(request: HttpRequest, before: list[AreaSpec], after: list[AreaSpec]) -> None:
    for line in whole_check.in_words(whole_check.consequences(before, after)):
        messages.warning(request, line)


def _blank() -> AreaSpec:
    return AreaSpec("", "", (SideSpec(Network.own().pk),))


def _edit(request: HttpRequest, area: AreaSpec, refusal: str = "") -> HttpResponse:
    directory, missed = Directory.load(), None
    posted = request.POST.copy() if request.method == "POST" else None
    if posted is not None and ("add" in posted or "remove" in posted):
        form = AreaForm(None, _reshaped(posted), directory, area.id)
    else:
        form = AreaForm(posted, values_of(area, directory), directory, area.id)
    if refusal and form.is_bound:
        form.add_error(None, refusal)
    if posted is not None and form.is_valid():
        try:
            [stored] = store.save([form.area], request.user.get_username())
        except store.NumberTaken as taken:
            form.add_error("number", str(taken))
        except history.Conflict as conflict:
            form.add_error(None, f"{conflict} {tracked.AGAIN}")
            changes = list(history.changes_of("area", area.id or 0))
            posted["version"] = str(len(changes))  # each version is one change
            missed = changes[: max(len(changes) - form.area.version, 1)]
        except ValidationError as error:
            add_errors(form, error)
        else:
            messages.success(request, f"Area {stored.number} was saved.")
            tell_consequences(request, [area] if area.id else [], [stored])
            return redirect("numbering:area", stored.id)
    context = {"form": form, "area": area, "missed": missed}
    status = 409 if missed or refusal else 200
    return render(request, "numbering/area_form.html", context, status=status)


def _reshaped(posted: Any) -> dict[str, Any]:
    """Returns what was typed so far, with one network added or removed."""
    values = {
        name: posted.getlist(name) if name.startswith("relays-") else posted[name]
        for name in posted
    }
    keys = [key for key in posted.getlist("networks") if key != posted.get("remove")]
    return values | {"networks": [*keys, posted.get("another")] if "add" in posted else keys}
