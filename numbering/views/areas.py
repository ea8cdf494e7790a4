"""Finding and reading group call areas."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from ac_core.pages import page_of
from numbering import history
from numbering.access import readers
from numbering.areas import past, search, store
from numbering.areas.spec import Directory
from numbering.forms.areas import AreaSearchForm
from numbering.models import Area, Side
from numbering.wire import PRIORITIES


@readers
def areas(request: HttpRequest) -> HttpResponse:
    form, found = AreaSearchForm(request.GET), Area.objects.order_by("number", "id")
    if not form.is_valid():
        found = found.none()
    if text := form.cleaned_data.get("q"):
        found = search.matching(found, text)
    if network := form.cleaned_data.get("network"):
        found = found.filter(sides__network=network)
    if form.cleaned_data.get("international"):
        shared = Side.objects.values("area").annotate(count=Count("id")).filter(count__gt=1)
        found = found.filter(id__in=shared.values("area"))
    page, directory = page_of(request, found), Directory.load()
    rows = [
        directory.snapshot(area)
        | {"id": area.id, "cells": sum(len(side.cells) for side in area.sides)}
        for area in store.load(page.object_list)  # type: ignore[arg-type]
    ]
    searched = bool(form.errors) or form.has_changed()
    context = {"form": form, "page": page, "areas": rows, "searched": searched}
    return render(request, "numbering/areas.html", context)


@readers
def area(request: HttpRequest, pk: int) -> HttpResponse:
    changes = history.changes_of("area", pk)
    last, at, problem = changes.first(), None, ""
    if last is None:
        raise Http404
    if text := request.GET.get("at"):
        try:
            at = past.read_moment(text)
        except ValidationError as error:
            problem = error.messages[0]
    directory, stored = Directory.load(), store.load(Area.objects.filter(pk=pk))
    state: Any = directory.snapshot(stored[0]) if stored else last.before
    if at is not None:
        state = past.area_at(pk, at)
    elif stored:
        for shown, side in zip(state["sides"], stored[0].sides, strict=True):
            shown["id"] = side.network
    context = {
        "pk": pk,
        "area": state,
        "named": state or last.after or last.before,
        "priority": state and PRIORITIES[state["priority"]],
        "at": at,
        "problem": problem,
        "exists": bool(stored),
        "last": last,
        "first": changes.last(),
        "changes": page_of(request, changes, 20),
    }
    return render(request, "numbering/area.html", context, status=400 if problem else 200)
