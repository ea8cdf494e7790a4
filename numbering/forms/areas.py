"""The form of an area, with a block of fields for each network that takes part."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from numbering.areas import typed_lists
from numbering.areas.spec import AreaSpec, Directory, SideSpec, faults
from numbering.models import Network
from numbering.wire import PRIORITIES


def key_of(network: Network) -> str:
    """Returns a network's key in the form.

    Ours is "own", so that an open form still works after a real network replaces the stand-in.
    """
    return "own" if network.ours else str(network.pk)


def values_of(area: AreaSpec, directory: Directory) -> dict[str, Any]:
    values: dict[str, Any] = {
        "number": area.number,
        "name": area.name,
        "group_ids": ", ".join(area.group_ids),
        "priority": area.priority,
        "anchor": area.anchor,
        "version": area.version,
        "networks": [key_of(directory.networks[side.network]) for side in area.sides],
    }
    for key, side in zip(values["networks"], area.sides, strict=True):
        values[f"cells-{key}"] = ", ".join(side.cells)
        values[f"originating_cells-{key}"] = ", ".join(side.originating_cells)
        values[f"dispatchers-{key}"] = ", ".join(side.dispatchers)
        values[f"relays-{key}"] = list(side.relays)
    return values


class AreaForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput)
    number = forms.CharField(
        max_length=20, help_text="Five digits. It cannot be changed later.", label="Area number"
    )
    name = forms.CharField(max_length=120, required=False)
    group_ids = forms.CharField(
        label="Group IDs", max_length=5000, help_text="299 is the train emergency call."
    )
    priority = forms.TypedChoiceField(
        coerce=int, choices=[(level, f"{level} · {name}") for level, name in PRIORITIES.items()]
    )
    anchor = forms.TypedChoiceField(
        label="Anchor MSC",
        coerce=int,
        empty_value=None,
        required=False,
        help_text="Needed with relays or several networks.",
    )

    def __init__(
        self, data: Any, initial: dict[str, Any], directory: Directory, area_id: int | None
    ) -> None:
        super().__init__(data, initial=initial)
        self.directory, self.area_id = directory, area_id
        keys = initial["networks"] if data is None else data.getlist("networks")
        known = {key_of(network): network for network in directory.networks.values()}
        self.networks = {key: known[key] for key in known if key in keys}
        self.others = {key: known[key] for key in known if key not in keys}
        self.gone = set(keys) - set(known)
        self.fields["number"].widget.attrs["readonly"] = area_id is not None
        anchors: list[Any] = [("", "None")]
        for key, network in self.networks.items():
            mscs = [
                (msc.pk, msc.name)
                for msc in directory.mscs.values()
                if msc.network_id == network.pk
            ]
            anchors += [(network.name, mscs)] if mscs else []
            self._add_side(key, mscs)
        anchor: Any = self.fields["anchor"]
        anchor.choices = anchors

    def _add_side(self, key: str, mscs: list[tuple[int, str]]) -> None:
        self.fields[f"cells-{key}"] = forms.CharField(
            label="Cells",
            required=False,
            strip=False,
            max_length=250_000,
            widget=forms.Textarea({"rows": 3}),
            help_text="LAC-CI, as in 1-11171, 1-11172. Two pasted columns will do as well.",
        )
        self.fields[f"originating_cells-{key}"] = forms.CharField(
            label="Calls start from",
            required=False,
            strip=False,
            max_length=250_000,
            widget=forms.Textarea({"rows": 2}),
            help_text="The originating cells: those above whose callers get this area.",
        )
        self.fields[f"dispatchers-{key}"] = forms.CharField(
            label="Dispatchers",
            required=False,
            max_length=5000,
            help_text="Their numbers, with commas between them.",
        )
        self.fields[f"relays-{key}"] = forms.TypedMultipleChoiceField(
            label="Relay MSCs",
            coerce=int,
            choices=mscs,
            required=False,
            widget=forms.CheckboxSelectMultiple({"class": "choices"}),
        )

    def sides(self) -> list[dict[str, Any]]:
        names = "cells", "originating_cells", "dispatchers", "relays"
        return [
            {"key": key, "network": network} | {name: self[f"{name}-{key}"] for name in names}
            for key, network in self.networks.items()
        ]

    def clean(self) -> None:
        if self.gone:
            self.add_error(None, "A network of this area has changed meanwhile. Check the form.")
        values = self.cleaned_data
        self.area = AreaSpec(
            number="".join(values.get("number", "").split()),
            name=values.get("name", ""),
            sides=tuple(self._side(key, network) for key, network in self.networks.items()),
            group_ids=typed_lists.words(values.get("group_ids", "")),
            priority=values.get("priority", 0),
            anchor=values.get("anchor"),
            id=self.area_id,
            version=values.get("version", 0),
        )
        for name, texts in faults(self.area, self.directory).items():
            if name not in self.errors:
                self.add_error(name if name in self.fields else None, ValidationError(texts))

    def _side(self, key: str, network: Network) -> SideSpec:
        readers: dict[str, Any] = {
            "cells": lambda text: typed_lists.cells(text, network.mcc_mnc),
            "originating_cells": lambda text: typed_lists.cells(text, network.mcc_mnc),
            "dispatchers": typed_lists.phone_numbers,
        }
        lists = {"relays": tuple(self.cleaned_data.get(f"relays-{key}", ()))}
        for name, read in readers.items():
            try:
                lists[name] = read(self.cleaned_data.get(f"{name}-{key}", ""))
            except ValidationError as error:
                self.add_error(f"{name}-{key}", error)
        return SideSpec(network.pk, **lists)


class AreaSearchForm(forms.Form):
    q = forms.CharField(required=False, max_length=200)
    network = forms.ModelChoiceField(
        Network.objects.all(),
        required=False,
        empty_label="Any network",
        widget=forms.Select({"aria-label": "Network"}),
    )
    international = forms.BooleanField(required=False)
