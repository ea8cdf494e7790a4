from typing import Any

from django import forms
from django.db.models import Count, Q

from numbering.models import Area, Crossing

ASSUMPTIONS = ["line_speed", "voice_margin", "second_registration", "safe_connection"]


class CalculatorForm(forms.ModelForm):
    """Tries other figures on a crossing, and is never saved."""

    class Meta:
        model = Crossing
        fields = ASSUMPTIONS


class CrossingForm(forms.ModelForm):
    class Meta:
        model = Crossing
        fields = ["name", "network_a", "network_b", "etcs_mode", *ASSUMPTIONS]
        fields += ["overlap_a", "overlap_b", "areas"]
        widgets = {"areas": forms.CheckboxSelectMultiple}
        help_texts = {"areas": "Those that cover this crossing. Allocate one if none is listed."}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        shared = Area.objects.alias(parts=Count("sides")).filter(parts__gt=1)
        offered = Q(pk__in=shared.values("pk"))
        if self.instance.pk:  # an area that is no longer shared must not drop out unnoticed
            offered |= Q(pk__in=self.instance.areas.values("pk"))
        field: Any = self.fields["areas"]
        field.queryset = Area.objects.filter(offered).order_by("number")
