from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils import timezone

USUAL_DAYS = 30
MOST_DAYS = 3660
_DAY = timedelta(days=1)


@dataclass(frozen=True, slots=True)
class Period:
    """Whole days in the centre's time zone, both ends included."""

    first: date
    last: date

    @property
    def bounds(self) -> tuple[datetime, datetime]:
        zone = timezone.get_default_timezone()
        return datetime.combine(self.first, time(), zone), datetime.combine(
            self.last + _DAY, time(), zone
        )

    @property
    def step(self) -> str:
        days = (self.last - self.first).days + 1
        return "day" if days <= 62 else "week" if days <= 400 else "month"

    @property
    def steps(self) -> list[date]:
        """The first day of each day, week or month that the period touches."""
        days = (self.first + n * _DAY for n in range((self.last - self.first).days + 1))
        if self.step == "week":
            return sorted({day - day.weekday() * _DAY for day in days})
        return sorted({day.replace(day=1) if self.step == "month" else day for day in days})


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
        first = self.cleaned_data["since"] or last - (USUAL_DAYS - 1) * _DAY
        if first > last:
            self.add_error("since", "The first day is after the last.")
        elif (last - first).days >= MOST_DAYS:
            self.add_error("since", "A period is at most ten years long.")
        return {"period": Period(first, last)}
