from django import forms

from sectors.node import overview, settings_summary
from sectors.node.models import NetworkSettings


class TrainSearchForm(forms.Form):
    q = forms.CharField(
        label="Train or radio",
        required=False,
        max_length=60,
        widget=forms.TextInput({"type": "search", "placeholder": "Train number or MSISDN"}),
    )
    show = forms.ChoiceField(required=False, choices=list(overview.SHOWS.items()))


class MapWindowForm(forms.Form):
    south, north = forms.FloatField(), forms.FloatField()
    west, east = forms.FloatField(), forms.FloatField()


class DeregistrationForm(forms.Form):
    reason = forms.CharField(max_length=200, help_text="Kept in the history, with your name.")


_NULL = "Leave it empty for Null: no limit."


class SettingsForm(forms.ModelForm):
    class Meta:
        model = NetworkSettings
        fields = settings_summary.FIELDS
        help_texts = {
            "by_ussd": "The only method by which this centre sends sectors.",
            "validation": "A radio drops any sector that its cell does not broadcast.",
            "tsi": f"Seconds for which a radio keeps its sectors, 1 to 99,999. {_NULL}",
            "tsr": f"Seconds for which a registration lasts, 1 to 99,999. {_NULL}",
            "retries": "Further attempts at an update that gets no answer, 1 to 10.",
            "timeout": "Seconds to wait for the answer to each attempt, 1 to 1,000.",
        }
