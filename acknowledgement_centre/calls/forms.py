import re
from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.utils import timezone

from ac_core.times import TimeField
from acknowledgement_centre.calls.alarms import announced_tests
from acknowledgement_centre.calls.board import notes
from acknowledgement_centre.calls.models import ControlArea
from numbering.areas.past import read_moment
from tabular import export


class NoteForm(forms.Form):
    text = forms.CharField(
        max_length=notes.LONGEST, error_messages={"required": "Write something first."}
    )


class _Numbers(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return " ".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return re.findall(r"[^\s,;]+", super().clean(value))


class ControlAreaForm(forms.ModelForm):
    areas = _Numbers(
        label="Group call areas",
        help_text="Their five-digit numbers, separated by spaces, commas or lines.",
        widget=forms.Textarea({"rows": 6}),
    )

    class Meta:
        model = ControlArea
        fields = ["name", "areas"]


SHIFT, LONGEST = timedelta(hours=12), timedelta(days=31)


class ShiftForm(forms.Form):
    since, until = (
        forms.CharField(
            label=label, required=False, widget=forms.TextInput({"type": "datetime-local"})
        )
        for label in ("From", "Until")
    )
    page = forms.IntegerField(required=False, min_value=1, max_value=10_000)
    format = forms.ChoiceField(required=False, choices=[(f, f) for f in export.FORMATS])

    def clean_since(self) -> datetime | None:
        return read_moment(text) if (text := self.cleaned_data["since"]) else None

    def clean_until(self) -> datetime | None:
        return read_moment(text) if (text := self.cleaned_data["until"]) else None

    def clean(self) -> dict[str, Any]:
        until = self.cleaned_data.get("until") or timezone.now()
        since = self.cleaned_data.get("since") or until - SHIFT
        if since >= until:
            raise forms.ValidationError("The period must end after it begins.")
        if until - since > LONGEST:
            raise forms.ValidationError(f"Choose a period of at most {LONGEST.days} days.")
        return self.cleaned_data | {"since": since, "until": until}


_MOMENT = forms.TextInput({"type": "datetime-local"})


class AnnouncementForm(forms.Form):
    areas = forms.CharField(
        max_length=2000, help_text="Numbers of five digits, separated by spaces or commas."
    )
    starts_at = TimeField(
        label="From", required=False, widget=_MOMENT, help_text="Leave it empty to start now."
    )
    ends_at = TimeField(label="Until", widget=_MOMENT, help_text="At most 24 hours later.")
    reason = forms.CharField(max_length=announced_tests.LONGEST_REASON)

    def clean_areas(self) -> list[str]:
        return self.cleaned_data["areas"].replace(",", " ").split()
