"""An area in JSON. Networks go by MCC-MNC and MSCs by name, now as in the past."""

from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError as Invalid
from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from numbering.api.tracked import VERSION_HELP
from numbering.areas import typed_lists
from numbering.areas.past import Snapshot
from numbering.areas.spec import MAX_CELLS, MAX_DISPATCHERS, AreaSpec, Directory, SideSpec
from numbering.models import Network

_LISTS: list[str] = ["cells", "originating_cells", "dispatchers"]
_ORIGINATING = "Those of `cells` whose callers get this area. Empty if that is not stated."


class _Texts(serializers.ListField):
    child = serializers.CharField(max_length=80)

    def run_child_validation(self, data: Any) -> Any:
        if self.max_length is not None and len(data) > self.max_length:
            self.fail("max_length", max_length=self.max_length)
        return super().run_child_validation(data)


class AreaSideSerializer(serializers.Serializer):
    network = serializers.CharField(help_text="An MCC-MNC, or `ours`.")
    cells = _Texts(required=False, max_length=MAX_CELLS, help_text="LAC-CI, in decimal.")
    originating_cells = _Texts(required=False, max_length=MAX_CELLS, help_text=_ORIGINATING)
    dispatchers = _Texts(required=False, max_length=MAX_DISPATCHERS)
    relays = _Texts(required=False, max_length=100, help_text="Names of this network's MSCs.")


class AreaFindingSerializer(serializers.Serializer):
    code = serializers.CharField()
    severity = serializers.CharField()
    message = serializers.CharField()


class AreaSerializer(serializers.Serializer):
    id = serializers.IntegerField(read_only=True)
    number = serializers.CharField(max_length=20)
    name = serializers.CharField(required=False, allow_blank=True)
    group_ids = _Texts(required=False, max_length=1000, help_text="By default 299.")
    references = _Texts(read_only=True)
    priority = serializers.IntegerField(required=False, help_text="eMLPP level; by default 0.")
    anchor = serializers.CharField(required=False, allow_null=True, help_text="An MSC's name.")
    anchor_network = serializers.CharField(
        required=False, allow_null=True, help_text="Needed if two networks have that name."
    )
    cells = _Texts(required=False, max_length=MAX_CELLS, help_text="Those in our network.")
    originating_cells = _Texts(required=False, max_length=MAX_CELLS, help_text=_ORIGINATING)
    dispatchers = _Texts(
        required=False, max_length=MAX_DISPATCHERS, help_text="Those in our network."
    )
    sides = AreaSideSerializer(many=True, required=False, max_length=50)  # type: ignore[call-arg]
    version = serializers.IntegerField(required=False, help_text=VERSION_HELP)


class SavedAreaSerializer(AreaSerializer):
    findings = AreaFindingSerializer(
        many=True,
        required=False,
        help_text="If there are any: what the area breaks in the plan in force.",
    )


def as_json(state: Snapshot, our_codes: set[str]) -> dict[str, Any]:
    codes = {side["network"]: side["mcc_mnc"] or "ours" for side in state["sides"]}
    own: Any = next((side for side in state["sides"] if side["mcc_mnc"] in our_codes), {})
    return state | {
        "references": [state["number"] + group for group in state["group_ids"]],
        "anchor_network": codes.get(state["anchor_network"]),
        **{name: own.get(name, []) for name in _LISTS},
        "sides": [
            {"originating_cells": []} | side | {"network": codes[side["network"]]}
            for side in state["sides"]
        ],
    }


def changed(area: AreaSpec, data: dict[str, Any]) -> AreaSpec:
    """Returns `area` with the values in `data` applied. What `data` leaves out stays."""
    own, directory = Network.own(), Directory.load()
    sides = {side.network: side for side in area.sides}
    if "sides" in data:
        listed = [_side(side, sides, directory) for side in data["sides"]]
        sides = {side.network: side for side in listed}
        if len(sides) < len(listed):
            raise ValidationError({"sides": ["Name each network only once."]})
    elif area.id is None:
        sides = {own.pk: SideSpec(own.pk)}
    empty = SideSpec(own.pk)
    stored, short = area.side(own.pk) or empty, replace(empty, **_lists(data, own))
    for name in _LISTS:
        # The JSON has our lists twice, at the top and in `sides`. The copy that was edited counts.
        was, wanted = getattr(stored, name), getattr(short, name)
        if name in data and wanted != was:
            side = sides.get(own.pk, empty)
            if getattr(side, name) not in (was, wanted):
                raise ValidationError({name: ["This differs from our network's entry in sides."]})
            sides[own.pk] = replace(side, **{name: wanted})
    plain: dict[str, Any] = {
        name: data[name] for name in ("number", "name", "group_ids", "priority") if name in data
    }
    if "anchor" in data:
        places = list(sides)
        if data["anchor"] and data.get("anchor_network"):
            places = [_network(data["anchor_network"], directory, "anchor_network").pk]
        plain["anchor"] = data["anchor"] and _msc(data["anchor"], places, directory, "anchor")
    return replace(area, sides=tuple(sides.values()), **plain)


def _side(data: dict[str, Any], stored: dict[int, SideSpec], directory: Directory) -> SideSpec:
    network = _network(data.get("network", ""), directory, "sides")
    lists = _lists(data, network)
    if "relays" in data:
        lists["relays"] = [_msc(name, [network.pk], directory, "relays") for name in data["relays"]]
    return replace(stored.get(network.pk, SideSpec(network.pk)), **lists)


def _lists(data: dict[str, Any], network: Network) -> dict[str, Any]:
    lists: dict[str, Any] = {name: data[name] for name in _LISTS if name in data}
    for name in sorted(lists.keys() - {"dispatchers"}):
        try:
            lists[name] = typed_lists.cells("\n".join(lists[name]), network.mcc_mnc, "Item")
        except Invalid as error:
            raise ValidationError({name: error.messages}) from None
    return lists


def _network(code: str, directory: Directory, field: str) -> Network:
    for network in directory.networks.values():
        if network.ours if code == "ours" else code and network.mcc_mnc == code:
            return network
    raise ValidationError({field: [f"No network has the MCC-MNC “{code[:40]}”."]})


def _msc(name: str, networks: list[int], directory: Directory, field: str) -> int:
    found = [
        msc.pk
        for msc in directory.mscs.values()
        if msc.network_id in networks and msc.name.lower() == name.lower()
    ]
    if len(found) > 1:
        raise ValidationError({field: [f"Two networks have “{name}”. Give anchor_network."]})
    if not found:
        where = " or ".join(directory.networks[network].name for network in networks)
        raise ValidationError({field: [f"There is no MSC “{name[:80]}” in {where}."]})
    return found[0]
