"""Lists, adds, edits, ends and deletes schedules."""

from datetime import date
from hashlib import sha256
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Case, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone

from ac_core.pages import add_errors, page_of
from numbering import history
from numbering.access import planners, readers
from numbering.views import tracked
from sectors.broadcast.forms.schedules import ScheduleForm
from sectors.broadcast.models import Schedule
from sectors.broadcast.scheduling import calendar, cell_choice, preview, store
from sectors.broadcast.scheduling.radio_warnings import warnings_of
from sectors.broadcast.scheduling.timing import DAY, EARLIEST, HORIZON
from sectors.plan.labels import CellLabels

_AFTERWARDS = "Its cells return to the plan, or to another schedule that applies to them."


@readers
def schedules(request: HttpRequest) -> HttpResponse:
    ended = Case(When(ends_at__lte=timezone.now(), then=1), default=0)
    page = page_of(request, Schedule.objects.order_by(ended, "-starts_at", "id"))
    rows = [(row, preview.seconds_of(row.period), warnings_of(row)) for row in page]
    context = {"page": page, "rows": rows, **_calendar(request)}
    return render(request, "broadcast/schedules.html", context)


@readers
def schedule(request: HttpRequest, pk: int) -> HttpResponse:
    row, labels = get_object_or_404(Schedule, pk=pk), CellLabels().of
    context = {
        "row": row,
        "cells": cell_choice.in_order(labels[cell] for cell in row.cells if cell in labels),
        "seconds": preview.seconds_of(row.period),
        "load": preview.load_of(row.period),
        "warnings": warnings_of(row),
        "changes": tracked.changes_of(row)[:50],
    }
    return render(request, "broadcast/schedule.html", context)


@planners
def edit(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """Adds or edits a schedule. It is saved only once the planner has seen its current warnings."""
    row = Schedule(time_zone=timezone.get_default_timezone_name())
    if pk is not None:
        row = get_object_or_404(Schedule, pk=pk)
    posted = request.POST.copy() if request.method == "POST" else None
    form, status = ScheduleForm(posted, row), 200
    context = {"form": form, "title": f"Edit {row}" if pk else "Add a schedule", "back": _url(row)}
    if posted is not None and form.is_valid():
        read = form.cleaned_data.get("version")
        try:
            form.fill()
            store.check(row)
            warnings = warnings_of(row)
            digest = sha256(repr(warnings).encode()).hexdigest()
            if not warnings or posted.get("accepted") == digest:
                store.save(row, request.user.get_username(), read)
                messages.success(request, f"{row} was {'saved' if pk else 'added'}.")
                return redirect(_url(row))
            context |= {"warnings": warnings, "digest": digest}
        except ValidationError as error:
            add_errors(form, error)
        except store.Overlap as overlap:
            form.add_error(None, str(overlap))
            context["rival"], status = overlap.other, 409
        except history.Conflict as conflict:
            form.add_error(None, f"{conflict} {tracked.AGAIN}")
            posted["version"], status = str(row.version), 409
            context["missed"] = tracked.changes_of(row)[: max(row.version - (read or 0), 1)]
    return render(request, "broadcast/schedule_edit.html", context, status=status)


@planners
def end(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(Schedule, pk=pk)
    return tracked.confirm(
        request,
        lambda version: store.end(row, request.user.get_username(), version),
        version=row.version,
        title=f"End {row} now?",
        consequence=_AFTERWARDS,
        success=f"{row} has ended.",
        back=_url(row),
        done=_url(row),
        button="End now",
    )


@planners
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(Schedule, pk=pk)
    consequence = f"{_AFTERWARDS} Its history is kept in the change log."
    done = reverse("broadcast:schedules")
    return tracked.delete(request, row, back=_url(row), done=done, consequence=consequence)


def _url(row: Schedule) -> str:
    return (
        reverse("broadcast:schedule", args=[row.pk]) if row.pk else reverse("broadcast:schedules")
    )


def _calendar(request: HttpRequest) -> dict[str, Any]:
    day = today = timezone.localdate()
    try:
        asked = date.fromisoformat(request.GET.get("date") or str(today))
    except ValueError:
        asked = date.min
    if EARLIEST.date() <= asked < HORIZON.date():
        day = asked
    else:
        messages.warning(request, "That is no date from 2000 to 2099. This is today’s calendar.")
    monthly = request.GET.get("view") == "month"
    dates = calendar.month_of(day) if monthly else calendar.week_of(day)
    days = calendar.lay_out(dates, timezone.get_default_timezone())
    shown = sorted({row for one in days for row in one.entries}, key=lambda r: (r.kind, r.name))
    return {
        "monthly": monthly,
        "today": today,
        "shown_day": day,
        "days": days,
        "weeks": [days[n : n + 7] for n in range(0, len(days), 7)],
        "lanes": [(row, [(one, one.entries.get(row, [])) for one in days]) for row in shown],
        "earlier": str((day.replace(day=1) if monthly else dates[0]) - DAY),
        "later": str(calendar.next_month(day) if monthly else dates[-1] + DAY),
        "zone": timezone.get_default_timezone_name(),
    }
