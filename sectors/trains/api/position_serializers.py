"""The serializers of `POST positions/`: a position as it is posted, and the answer."""

import math
import re
from typing import Any

from rest_framework import serializers

from ac_core.api.fields import ZonedTimeField
from sectors.trains.wire.sightings import BadItem, checked_number

_OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}
_NAMES = ("msisdn", "functional_number", "train_number")


class _Digits(serializers.CharField):
    def __init__(self, most: int, help_text: str) -> None:
        self.most = most
        super().__init__(help_text=help_text, allow_blank=True, **_OPTIONAL)

    def to_internal_value(self, data: Any) -> str:
        digits = re.sub(r"^\+|[ ().-]", "", data) if isinstance(data, str) else ""
        if not (digits.isascii() and digits.isdigit() and len(digits) <= self.most):
            raise serializers.ValidationError(f"Expected 1 to {self.most} digits, as a string.")
        return digits


class _TrainNumber(_Digits):
    def to_internal_value(self, data: Any) -> str:
        if not isinstance(data, str):
            raise serializers.ValidationError("Expected a train number, as a string.")
        try:
            return checked_number(super().to_internal_value(data))
        except serializers.ValidationError:
            pass  # it has letters, or is longer than any that a radio can register
        try:
            return checked_number(data)
        except BadItem as error:
            raise serializers.ValidationError(str(error)) from None


class _Number(serializers.FloatField):
    def __init__(self, lowest: int, highest: int, help_text: str) -> None:
        super().__init__(min_value=lowest, max_value=highest, help_text=help_text, **_OPTIONAL)

    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool) or not math.isfinite(value := super().to_internal_value(data)):
            self.fail("invalid")
        return value


class PositionReportSerializer(serializers.Serializer):
    msisdn = _Digits(15, "The radio. Give this, functional_number or train_number.")
    functional_number = _Digits(24, "With its international code, such as 03120055501.")
    train_number = _TrainNumber(8, "Such as 555 or 1A23. It stands for every radio of the train.")
    at = ZonedTimeField(help_text="When the train was there. The default is now.", **_OPTIONAL)
    track = serializers.CharField(max_length=200, allow_blank=True, **_OPTIONAL)
    balise = serializers.CharField(max_length=200, allow_blank=True, **_OPTIONAL)
    lat = _Number(-90, 90, "WGS 84.")
    lon = _Number(-180, 180, "WGS 84.")
    accuracy = _Number(0, 10_000, "Metres. The default is 50.")
    lac = serializers.IntegerField(min_value=0, max_value=65535, **_OPTIONAL)
    ci = serializers.IntegerField(min_value=0, max_value=65535, **_OPTIONAL)
    speed = _Number(0, 1000, "km/h.")
    heading = _Number(0, 360, "Degrees clockwise from north.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        given = {name: value for name, value in attrs.items() if value not in (None, "")}
        faults = {}
        if len(names := [name for name in _NAMES if name in given]) != 1:
            field = names[-1] if names else "msisdn"
            faults[field] = "Give exactly one of msisdn, functional_number and train_number."
        for one, other in [("lat", "lon"), ("lon", "lat"), ("lac", "ci"), ("ci", "lac")]:
            if one in given and other not in given:
                faults[other] = f"This is needed with {one}."
        if given.keys().isdisjoint(["track", "balise", "lat", "lon", "lac", "ci"]):
            faults["track"] = "Give a track, a balise, lat and lon, or lac and ci."
        if faults:
            raise serializers.ValidationError(faults)
        whole: dict[str, int] = {
            name: round(given[name]) for name in ("speed", "heading") if name in given
        }
        if "accuracy" in given:
            whole["accuracy"] = math.ceil(given["accuracy"])
        return given | whole


class PositionAnswerSerializer(serializers.Serializer):
    outcome = serializers.ChoiceField(
        ["accepted", "stale", "unknown", "future", "no_place", "refused"]
    )
    detail = serializers.CharField(required=False, help_text="Why it was not accepted.")
    msisdns = serializers.ListField(child=serializers.CharField(), required=False)
    sectors = serializers.CharField(required=False, help_text="Nine digits, the initiating first.")
    method = serializers.CharField(required=False, help_text="track, balise, coordinates or cell.")
    why = serializers.CharField(required=False, help_text="What was ambiguous or unknown.")
    update_queued = serializers.BooleanField(required=False)
    faults = serializers.DictField(required=False, help_text="Of a refused item, by field.")


class SkippedItemSerializer(serializers.Serializer):
    item = serializers.CharField()
    reason = serializers.CharField()


class FeedAnswerSerializer(serializers.Serializer):
    format = serializers.CharField()
    stored = serializers.IntegerField()
    repeated = serializers.IntegerField(help_text="Positions that were stored already.")
    skipped = serializers.IntegerField()
    skipped_items = SkippedItemSerializer(many=True, help_text="The first 100.")
    notes = serializers.ListField(child=serializers.CharField())
