from datetime import timedelta
from typing import Any

from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from acknowledgement_centre.accounts import roles
from acknowledgement_centre.analysis.forms.statistics import PeriodForm
from acknowledgement_centre.analysis.statistics import plots
from acknowledgement_centre.analysis.statistics.figures import Statistics, statistics
from acknowledgement_centre.analysis.statistics.queries import MOST_ROWS
from sectors.plan.models import Cell

_BANDS = ["0-10 s", "10-30 s", "30-60 s", "1-2 min", "2-5 min", "5-60 min", "Later"]


@permission_required(roles.ANALYSE, raise_exception=True)
def statistics_page(request: HttpRequest) -> HttpResponse:
    form, today = PeriodForm(request.GET), timezone.localdate()
    context: dict[str, Any] = {
        "form": form,
        "shortcuts": [(days, today - timedelta(days - 1)) for days in (7, 30, 90, 365)],
    }
    if form.is_valid():
        period = form.cleaned_data["period"]
        context["form"] = PeriodForm(initial={"since": period.first, "until": period.last})
        context |= _drawn(statistics(period))
    return render(request, "analysis/statistics/page.html", context)


def _drawn(figures: Statistics) -> dict[str, Any]:
    period = figures.period
    years = period.first.year != period.last.year
    steps = {plots.name_of(day, period.step, years): tally for day, tally in figures.steps.items()}
    delays = {name: row["confirmations"] for name, row in zip(_BANDS, figures.delays, strict=True)}
    cells = [(lat, lon) for lat, lon in Cell.objects.values_list("lat", "lon") if lat and lon]
    return {
        "figures": figures,
        "steps": steps.items(),
        "punctuality": plots.punctuality(steps),
        "delays": plots.columns(delays),
        "spared": plots.columns({name: tally.spared for name, tally in steps.items()}),
        "areas": plots.bars(figures.areas[:MOST_ROWS], "calls"),
        "radios": plots.bars(figures.radios, "troubles"),
        "loss_areas": plots.bars(figures.loss_areas, "losses"),
        "places": plots.places(figures.loss_places, cells),
    }
