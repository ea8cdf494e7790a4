import re
from typing import Any

from django import forms

from acknowledgement_centre.analysis.models import Incident
from acknowledgement_centre.analysis.models.incidents import LONGEST_TEXT

LONGEST_REASON = 1000


class CallField(forms.CharField):
    """A call's number, or the address of its page as copied from the browser."""

    def clean(self, value: Any) -> int | None:
        if not (text := super().clean(value)):
            return None
        if found := re.fullmatch(r"(?i)(?:.*/calls/|call |#)?([0-9]{1,18})(?:/.*)?", text[:500]):
            return int(found[1])
        raise forms.ValidationError("Give the number of a call, or the address of its page.")


def _text(label: str, longest: int, rows: int, **options: Any) -> forms.CharField:
    widget = forms.Textarea({"rows": rows})
    return forms.CharField(label=label, max_length=longest, widget=widget, **options)


class DescriptionForm(forms.Form):
    title = forms.CharField(max_length=200)
    summary = _text("Summary", LONGEST_TEXT, 6, required=False, help_text="Opens the report.")


class NoteForm(forms.Form):
    text = _text("New note", LONGEST_TEXT, 3)


class AddCallForm(forms.Form):
    call = CallField(label="Add a call", help_text="Its number, or the address of its page.")


class ReasonForm(forms.Form):
    reason = _text("Reason", LONGEST_REASON, 3, help_text="Kept for good, with your name.")


class FileCallForm(forms.Form):
    incident = forms.ModelChoiceField(
        Incident.objects.filter(status=Incident.Status.OPEN).order_by("-id"),
        required=False,
        error_messages={"invalid_choice": "That file is not open any more."},
    )
    title = forms.CharField(label="Title of the new file", max_length=200, required=False)

    def clean(self) -> None:
        if not (self.errors or self.cleaned_data["incident"] or self.cleaned_data["title"]):
            self.add_error("title", "Give the new file a title.")


class MoveForm(ReasonForm):
    call = CallField(required=False)
    other = CallField(
        label="Call by number", required=False, help_text="Its number, or the address of its page."
    )

    def __init__(self, data: Any, *, undo: bool) -> None:
        super().__init__(data)
        self.undo = undo

    def clean(self) -> None:
        target = self.cleaned_data.get("other") or self.cleaned_data.get("call")
        if target is None and not self.undo and "other" not in self.errors:
            self.add_error("other", "Choose the call that the confirmation belongs to.")
        self.cleaned_data["target"] = target
