"""The form with which an analyst exports confirmations for a neighbouring network."""

from datetime import datetime, time, timedelta
from typing import Any

from django import forms
from django.conf import settings
from django.http import StreamingHttpResponse
from django.utils import timezone

from acknowledgement_centre.analysis.imports import exchange
from acknowledgement_centre.analysis.imports.tables import YEARS
from acknowledgement_centre.evidence import access_log
from tabular import export


class ExchangeForm(forms.Form):
    neighbour = forms.ModelChoiceField(
        exchange.neighbours(),
        to_field_name="mcc_mnc",
        empty_label=None,
        error_messages={"invalid_choice": "We share no 9XYYY area with a network of this MCC-MNC."},
    )
    first_day = forms.DateField(widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))
    last_day = forms.DateField(widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))
    format = forms.ChoiceField(
        choices=[("csv", "CSV"), ("xlsx", "Excel workbook"), ("excel-csv", "CSV for Excel")],
        required=False,
    )

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        for name in ("first_day", "last_day"):
            if name in given and given[name].year not in YEARS:
                self.add_error(name, "Give a day in the years 1990 to 2199.")
        if {"first_day", "last_day"} <= given.keys() and given["last_day"] < given["first_day"]:
            self.add_error("last_day", "The last day lies before the first.")
        return given

    def download(self, actor: str) -> StreamingHttpResponse:
        """Call it on a valid form."""
        neighbour, first, last = map(
            self.cleaned_data.__getitem__, ("neighbour", "first_day", "last_day")
        )
        zone = timezone.get_current_timezone()
        since, until = (datetime.combine(day, time(), zone) for day in (first, last + timedelta(1)))
        subject = f"confirmations for {neighbour.mcc_mnc} from {first} to {last}"
        access_log.record(actor, "export", subject)
        return export.download(
            f"{'simulated ' * settings.AC_DEMO}{subject}".replace(" ", "-"),
            self.cleaned_data["format"] or "csv",
            exchange.HEADER,
            exchange.rows(neighbour, since, until),
        )
