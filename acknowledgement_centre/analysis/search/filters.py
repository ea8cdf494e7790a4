"""The one set of filters behind the search page, its exports and the API."""

import re
from collections.abc import Callable
from typing import Any

from django import forms
from django.db.models import Q
from django.utils.http import urlencode
from django_filters import rest_framework as filters

from acknowledgement_centre.analysis.search import search_terms
from acknowledgement_centre.analysis.search.search_terms import Found
from acknowledgement_centre.calls.models import Confirmation
from acknowledgement_centre.confirmations.erec_layout import erec_layout
from acknowledgement_centre.confirmations.wire import uui
from numbering.areas.past import read_moment

_CAUSE_BITS = {
    "left": uui.CAUSE_LEFT_BY_USER,
    "radio-lost": uui.CAUSE_RADIO_LINK_LOST,
    "power-lost": uui.CAUSE_POWER_LOST,
}
_CAUSES = [
    ("none", "No error"),
    ("left", "Left by the user"),
    ("radio-lost", "Radio link lost"),
    ("power-lost", "Power lost"),
]
_DECISIONS = [("true", "Joined"), ("false", "Decided not to join"), ("none", "Not reported")]


class _ReadField(forms.CharField):
    def __init__(self, *, read: Callable[[str], Any], **options: Any) -> None:
        self.read = read
        super().__init__(max_length=100, **options)

    def clean(self, value: Any) -> Any:
        return self.read(text) if (text := super().clean(value)) else None


class _Typed(filters.CharFilter):
    field_class = _ReadField

    def __init__(self, *args: Any, example: str, **options: Any) -> None:
        widget = forms.TextInput({"placeholder": example, "autocomplete": "off"})
        super().__init__(*args, widget=widget, **options)


class _Form(forms.Form):
    def clean(self) -> None:
        since, until = self.cleaned_data.get("since"), self.cleaned_data.get("until")
        if since and until and until <= since:
            self.add_error("until", "This lies before the start of the period.")


def _choice(label: str, choices: Any, **options: Any) -> filters.ChoiceFilter:
    return filters.ChoiceFilter(label=label, choices=choices, empty_label="Any", **options)


def _values(names: str, count: int) -> Callable[[], list[tuple[int, str]]]:
    def choices() -> list[tuple[int, str]]:
        named = getattr(erec_layout(), names)
        return [(value, f"{named.get(str(value), 'Unnamed')} ({value})") for value in range(count)]

    return choices


class Search(filters.FilterSet):
    since = _Typed("started_at", "gte", label="From", read=read_moment, example="2026-03-03 14:00")
    until = _Typed(
        "started_at", "lt", label="Until", read=search_terms.end_of, example="2026-03-03"
    )
    train = _Typed(
        label="Train", read=search_terms.train, method="_number", example="Running number"
    )
    engine = _Typed(
        label="Engine", read=search_terms.engine, method="_number", example="Up to 8 digits"
    )
    msisdn = _Typed(
        "msisdn", "in", label="MSISDN", read=search_terms.msisdn, example="With country code"
    )
    area = _Typed(
        label="Area", read=search_terms.references, method="_area", example="Number or name"
    )
    cause = _choice("Cause of the end", _CAUSES, method="_cause")
    role = _choice("Role", [("initiator", "Initiator"), ("receiver", "Receiver")])
    sector = _choice("eREC sector", [(i, f"Identity {i}") for i in range(1, 10)], method="_sector")
    erec_join = _choice("eREC decision", _DECISIONS, method="_decision")
    erec_u_meth = _choice("eREC update method", _values("method_names", 8))
    erec_v_stat = _choice("eREC validation", _values("validation_names", 4))
    origin = _Typed(label="Origin", read=str, method="_origin", example="A name, or “here”")

    class Meta:
        model = Confirmation
        fields: list[str] = []
        form = _Form

    @property
    def query(self) -> str:
        """The filters as they were typed, for use in a URL."""
        return urlencode({name: self.data[name] for name in self.filters if self.data.get(name)})

    @property
    def subject(self) -> str:
        """Describes the search for the access log."""
        return f"confirmations with {self.query}" if self.query else "all confirmations"

    def _number(self, found: Found, name: str, number: str) -> Found:
        return search_terms.with_number(found, number)

    def _area(self, found: Found, name: str, references: Q) -> Found:
        return search_terms.in_calls(found, references)

    def _cause(self, found: Found, name: str, cause: str) -> Found:
        if cause == "none":
            return found.filter(cause=0)
        # Unlike a bit test, a list lets the planner tell a rare cause from a common one.
        causes = [c for c in range(256) if c & _CAUSE_BITS[cause]]
        return found.filter(cause__gt=0, cause__in=causes)  # the first is the index's condition

    def _sector(self, found: Found, name: str, identity: str) -> Found:
        return found.filter(erec_sect_id__contains=[int(identity)])

    def _decision(self, found: Found, name: str, decision: str) -> Found:
        return found.filter(erec_join={"true": True, "false": False, "none": None}[decision])

    def _origin(self, found: Found, name: str, origin: str) -> Found:
        if origin.lower() == "here":
            return found.filter(origin="")
        # Unlike `icontains`, a pattern lets the planner use its statistics of the column.
        return found.filter(origin__gt="", origin__iregex=re.escape(origin))
