from typing import Any

from django import forms

from numbering.models import Msc, NationalCode, Network


class NetworkForm(forms.ModelForm):
    class Meta:
        model = Network
        fields = ["name", "mcc_mnc", "international_code", "amni", "neighbours"]
        widgets = {"neighbours": forms.CheckboxSelectMultiple({"class": "choices"})}
        labels = {"neighbours": "Borders on"}
        help_texts = {
            "mcc_mnc": "As in 204-21.",
            "international_code": "Three digits, as in 031.",
            "amni": "The X in the numbers 9XYYY of the international areas that it anchors.",
        }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        neighbours: Any = self.fields["neighbours"]
        neighbours.queryset = Network.objects.exclude(pk=self.instance.pk)


class MscForm(forms.ModelForm):
    class Meta:
        model = Msc
        fields = ["name", "number"]


class NationalCodeForm(forms.ModelForm):
    class Meta:
        model = NationalCode
        fields = ["kind", "code", "name"]
