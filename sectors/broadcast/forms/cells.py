from datetime import datetime
from typing import Any

from django import forms
from django.utils import timezone

from ac_core.times import in_utc
from sectors.broadcast.forms.schedules import wall_field, zone_field
from sectors.broadcast.views.presentation import LOOKS
from sectors.plan.models import Bsc


class MomentForm(forms.Form):
    at = forms.DateTimeField(
        required=False, widget=forms.DateTimeInput({"type": "datetime-local", "step": 1})
    )

    def clean_at(self) -> datetime | None:
        at: datetime | None = self.cleaned_data["at"]
        if at and not 1990 <= at.year < 2200:
            raise forms.ValidationError("Give a time in the years 1990 to 2199.")
        return at and in_utc(at)


class CellListForm(MomentForm):
    q = forms.CharField(
        label="Cell",
        required=False,
        max_length=120,
        widget=forms.TextInput({"type": "search", "placeholder": "LAC-CI or name"}),
    )
    state = forms.ChoiceField(
        required=False, choices=[("", "Any"), *((key, look.word) for key, look in LOOKS.items())]
    )
    bsc = forms.ChoiceField(label="BSC", required=False)
    field_order = ["q", "state", "bsc", "at"]

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        names = Bsc.objects.values_list("name", "name")
        self.fields["bsc"].choices = [("", "Any"), *names]  # type: ignore[attr-defined]
        self.fields["at"].label = f"At a past time ({timezone.get_current_timezone_name()})"


class PreviewForm(forms.Form):
    at = wall_field("Time")
    zone = zone_field(label="Time zone", required=False)
    q = forms.CharField(label="Cell, BSC or schedule", required=False, max_length=120)
