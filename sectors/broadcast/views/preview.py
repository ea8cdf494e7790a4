"""What each cell will send at a chosen time."""

from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from ac_core.pages import add_errors, page_of
from numbering.access import readers
from sectors.broadcast.forms.cells import PreviewForm
from sectors.broadcast.forms.schedules import from_wall, to_wall
from sectors.broadcast.scheduling.preview import loads_of, sendings_at
from sectors.plan import in_force


@readers
def preview(request: HttpRequest) -> HttpResponse:
    now, asked = timezone.now(), request.GET.dict()
    zone = asked["zone"] = asked.get("zone") or timezone.get_default_timezone_name()
    form = PreviewForm(asked)
    if form.is_valid():
        try:
            text = form.cleaned_data["at"]
            at = from_wall(text, zone, "at") if text else now
        except ValidationError as error:
            add_errors(form, error)
    if form.errors:
        return render(request, "broadcast/preview.html", {"form": form}, status=400)
    asked["at"] = to_wall(at, zone)
    cells, plan = sendings_at(at), in_force.recorded_plan_at(at)
    sought = form.cleaned_data["q"].casefold()
    found = [
        c for c in cells if sought in f"{c.cell} {c.name} {c.controller or ''} {c.by}".casefold()
    ]
    found.sort(key=lambda cell: (not cell.missing, cell.by in ("", str(plan))))
    context = {
        "form": form,
        "when": f"{at.astimezone(ZoneInfo(zone)):%a %-d %b %Y, %H:%M:%S %Z}",
        "past": (now - at).total_seconds() > 60,
        "plan": plan,
        "total": len(cells),
        "sending": sum(cell.digits is not None for cell in cells),
        "scheduled": sum(cell.by not in ("", str(plan)) for cell in cells),
        "lacking": sum(bool(cell.missing) for cell in cells),
        "loads": loads_of(cells),
        "page": page_of(request, found),
    }
    return render(request, "broadcast/preview.html", context)
