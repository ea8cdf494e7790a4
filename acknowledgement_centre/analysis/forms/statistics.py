from datetime import date, timedelta
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils import timezone

from acknowledgement_centre.analysis.statistics.period import Period

USUAL_DAYS = 30
MOST_DAYS = 3660


def _day(label: str) -> forms.DateField:
    return forms.DateField(
        label=label,
        required=False,
        input_formats=["%Y-%m-%d"],
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
        validators=[MinValueValidator(date(1990, 1, 1)), MaxValueValidator(date(2200, 1, 1))],
        error_messages={"invalid": "Give a day such as 2026-03-31."},
    )


class PeriodForm(forms.Form):
    since = _day("First day")
    until = _day("Last day")

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        last = self.cleaned_data["until"] or timezone.localdate()
        first = self.cleaned_data["since"] or last - timedelta(days=USUAL_DAYS - 1)
        if first > last:
            self.add_error("since", "The first day is after the last.")
        elif (last - first).days >= MOST_DAYS:
            self.add_error("since", "A period is at most ten years long.")
        return {"period": Period(first, last)}
