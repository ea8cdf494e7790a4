from typing import Any

from django import forms
from django.utils import timezone

from ac_core.times import TimeField
from sectors.plan.drafting.review import MAX_TEXT
from sectors.plan.models import Plan


def _moment(label: str, **options: Any) -> forms.DateTimeField:
    widget = forms.DateTimeInput({"type": "datetime-local", "step": 1})
    return TimeField(label=label, widget=widget, **options)


class PublishForm(forms.Form):
    digest = forms.CharField(widget=forms.HiddenInput)
    note = forms.CharField(max_length=MAX_TEXT, required=False, help_text="What this plan changes.")
    at = _moment("In force from", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["at"].help_text = f"In {timezone.get_current_timezone_name()}. Empty means now."


class MomentForm(forms.Form):
    at = _moment("In force at")


class RollBackForm(forms.Form):
    leaving = forms.IntegerField()
    to = forms.IntegerField(required=False)


class CompareForm(forms.Form):
    """`from` is a keyword, so the fields are added by name."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        numbers = Plan.objects.order_by("-id").values_list("id", flat=True)
        choices = [("draft", "The draft"), *((str(n), f"Plan {n}") for n in numbers)]
        self.fields["from"] = forms.ChoiceField(choices=[*choices, ("", "Nothing")], required=False)
        self.fields["to"] = forms.ChoiceField(choices=choices)


class AssumptionForm(forms.Form):
    """States or withdraws an assumption. The button named `withdraw` ignores the times."""

    since = _moment("Held since", required=False)
    reason = forms.CharField(
        max_length=MAX_TEXT, help_text="How you know. It is shown with every call of that time."
    )
    areas_entered_by = _moment(
        "Include areas entered by",
        required=False,
        help_text="Empty means those entered up to a day after the first plan.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["since"].help_text = f"In {timezone.get_current_timezone_name()}."
        self.fields["since"].required = self.is_bound and "withdraw" not in self.data

    def clean(self) -> None:
        if "withdraw" in self.data:
            self.cleaned_data |= {"since": None, "areas_entered_by": None}
