from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from django import forms

from numbering.areas import typed_lists
from numbering.areas.spec import AreaSpec, SideSpec
from numbering.models import Msc, Network, Reservation


class ReservationForm(forms.ModelForm):
    class Meta:
        model = Reservation
        fields = ["network", "first", "last", "note"]
        labels = {"network": "Reserved by", "first": "First number", "last": "Last number"}


class NetworksForm(forms.Form):
    networks = forms.ModelMultipleChoiceField(
        Network.objects.all(),
        label="Which networks share the area?",
        widget=forms.CheckboxSelectMultiple,
    )

    def clean_networks(self) -> list[Network]:
        networks = list(self.cleaned_data["networks"])
        if len(networks) < 2:
            raise forms.ValidationError("Choose at least two networks.")
        return networks


class _List(forms.CharField):
    def __init__(self, read: Callable[[str], tuple[str, ...]], **options: Any) -> None:
        super().__init__(**options)
        self.read = read

    def clean(self, value: Any) -> tuple[str, ...]:
        return self.read(super().clean(value))


class AllocationForm(forms.Form):
    name = forms.CharField(max_length=120)
    anchor = forms.ModelChoiceField(
        Msc.objects.none(), label="Anchor MSC", help_text="Its network's AMNI is the second digit."
    )
    group_ids = _List(
        typed_lists.words, label="Group IDs", initial="299", help_text="299 is the train emergency."
    )
    priority = forms.IntegerField(
        min_value=0, max_value=4, initial=0, help_text="eMLPP level; 0 for an emergency."
    )

    def __init__(self, data: Any, networks: Sequence[Network]) -> None:
        super().__init__(data)
        self.networks = networks
        anchor: Any = self.fields["anchor"]
        anchor.queryset = Msc.objects.filter(network__in=networks).select_related("network")
        anchor.label_from_instance = lambda msc: f"{msc} ({msc.network})"
        for network in networks:
            self.fields[f"cells_{network.pk}"] = _List(
                partial(typed_lists.cells, mcc_mnc=network.mcc_mnc),
                label=f"Cells in {network}",
                required=False,
                widget=forms.Textarea({"rows": 3}),
                help_text="LAC-CI in decimal, such as 1-11171, separated by spaces.",
            )
            self.fields[f"dispatchers_{network.pk}"] = _List(
                typed_lists.phone_numbers,
                label=f"Dispatchers in {network}",
                required=False,
                help_text="Separated by commas.",
            )
            if network.mscs.count() > 1:
                self.fields[f"relays_{network.pk}"] = forms.ModelMultipleChoiceField(
                    network.mscs.all(),
                    label=f"Relay MSCs in {network}",
                    required=False,
                    widget=forms.CheckboxSelectMultiple,
                )

    def sides(self) -> list[tuple[Network, list[forms.BoundField]]]:
        return [
            (network, [field for field in self if field.name.endswith(f"_{network.pk}")])
            for network in self.networks
        ]

    def draft(self) -> AreaSpec:
        data = self.cleaned_data
        sides = tuple(
            SideSpec(
                pk,
                data[f"cells_{pk}"],
                data[f"dispatchers_{pk}"],
                tuple(msc.pk for msc in data.get(f"relays_{pk}", ())),
            )
            for pk in (network.pk for network in self.networks)
        )
        anchor = data["anchor"].pk
        return AreaSpec("", data["name"], sides, data["group_ids"], data["priority"], anchor)
