"""The serializers of the routes under `plans/`."""

from typing import Any

from rest_framework import serializers as s

from ac_core.api.fields import AnyTimeField
from sectors.plan.drafting.review import MAX_TEXT


def _ids() -> Any:
    return s.ListField(child=s.IntegerField())


def _text(**options: Any) -> Any:
    return s.CharField(max_length=MAX_TEXT, allow_blank=True, default="", **options)


def _number(**options: Any) -> Any:
    return s.IntegerField(min_value=1, max_value=10**18, **options)


def _digest() -> Any:
    return _text(help_text="Only if this is still the digest of the draft that was checked.")


class WarningReasonSerializer(s.Serializer):
    text = s.CharField()
    actor = s.CharField()
    at = s.DateTimeField()


class DraftFindingSerializer(s.Serializer):
    key = s.CharField()
    code = s.CharField()
    severity = s.CharField(help_text="`error`, `warning` or `note`.")
    title = s.CharField()
    message = s.CharField()
    sectors = _ids()
    cells = _ids()
    tracks = _ids()
    areas = s.ListField(child=s.IntegerField(), default=list)
    lat = s.FloatField(allow_null=True)
    lon = s.FloatField(allow_null=True)
    geometry = s.JSONField(allow_null=True)
    reason = WarningReasonSerializer(allow_null=True)


class DraftCheckSerializer(s.Serializer):
    digest = s.CharField()
    at = s.DateTimeField()
    actor = s.CharField()
    publishable = s.BooleanField(help_text="No error, and a reason for every warning.")
    findings = DraftFindingSerializer(many=True)


class PublicationSerializer(s.Serializer):
    effective_at = s.DateTimeField()
    created_at = s.DateTimeField()
    actor = s.CharField()
    note = s.CharField()
    is_rollback = s.BooleanField()
    cancelled_at = s.DateTimeField(allow_null=True)
    cancelled_by = s.CharField()


class PlanSerializer(s.Serializer):
    id = s.JSONField(help_text="The plan's number, or `draft`.")
    state = s.CharField(help_text="draft, checked, scheduled, published, superseded or cancelled.")
    digest = s.CharField()
    created_at = s.DateTimeField(allow_null=True)
    actor = s.CharField()
    note = s.CharField()
    sector_count = s.IntegerField()
    cell_count = s.IntegerField()
    publications = PublicationSerializer(many=True)


class PlannedSectorSerializer(s.Serializer):
    id = s.IntegerField()
    name = s.CharField()
    identity = s.IntegerField(allow_null=True)
    geometry = s.JSONField(allow_null=True)
    cells = s.ListField(child=s.CharField(), help_text="By label.")
    cell_ids = _ids()


class PlanDetailSerializer(PlanSerializer):
    approved_by = s.ListField(child=s.CharField())
    sectors = PlannedSectorSerializer(many=True)
    broadcasts = s.DictField(child=_ids(), help_text="The identities of each cell, by label.")
    findings = DraftFindingSerializer(
        many=True, help_text="A plan's warnings; the draft's check, unless it has changed since."
    )


class PublishedSerializer(PlanSerializer):
    changed = s.BooleanField(help_text="False if the draft was this plan already.")


class ChangedSectorSerializer(PlannedSectorSerializer):
    before = PlannedSectorSerializer()
    changes = s.ListField(child=s.CharField(), help_text="Of name, identity, geometry and cells.")


class SectorChangesSerializer(s.Serializer):
    added = PlannedSectorSerializer(many=True)
    removed = PlannedSectorSerializer(many=True)
    changed = ChangedSectorSerializer(many=True)


class BroadcastChangeSerializer(s.Serializer):
    id = s.IntegerField()
    cell = s.CharField(help_text="Its label.")
    name = s.CharField()
    lat = s.FloatField(allow_null=True)
    lon = s.FloatField(allow_null=True)
    before = s.ListField(child=s.IntegerField(), allow_null=True, help_text="Null: silent.")
    after = s.ListField(child=s.IntegerField(), allow_null=True, help_text="[]: the NULL list.")


class PlanDifferenceSerializer(s.Serializer):
    sectors = SectorChangesSerializer()
    cells = BroadcastChangeSerializer(many=True)
    others = s.DictField(child=s.IntegerField(), help_text="How many other rows differ, by kind.")


class IdentityChangeSerializer(s.Serializer):
    id = s.IntegerField()
    name = s.CharField()
    before = s.IntegerField(allow_null=True)
    after = s.IntegerField()


class ObstacleSerializer(s.Serializer):
    message = s.CharField()
    sectors = _ids()


class AssignedSerializer(s.Serializer):
    changed = IdentityChangeSerializer(many=True)
    obstacle = ObstacleSerializer(allow_null=True)


class ReasonsSerializer(s.Serializer):
    reason = s.CharField(max_length=MAX_TEXT, write_only=True)
    keys = s.ListField(child=s.CharField(), required=False, allow_empty=False, write_only=True)
    code = _text(write_only=True, help_text="Without `keys`: only the warnings of this kind.")
    digest = _text(write_only=True, help_text="Only if this is the digest of the latest check.")
    recorded = s.IntegerField(read_only=True)


class PublishSerializer(s.Serializer):
    at = AnyTimeField(allow_null=True, default=None, help_text="By default now.")
    note = _text()
    reason = _text(help_text="For every warning that has none yet.")
    digest = _digest()


class ApprovalSerializer(s.Serializer):
    digest = s.CharField(max_length=64, help_text="That of the draft that was read.")
    actor = s.CharField(read_only=True)
    at = s.DateTimeField(read_only=True)


class RollBackSerializer(s.Serializer):
    to = _number(allow_null=True, default=None, help_text="By default the plan before.")
    leaving = _number(allow_null=True, default=None, help_text="Only if this plan is in force.")
    note = _text()


class RestoreSerializer(s.Serializer):
    plan = _number(write_only=True)
    changed = s.IntegerField(read_only=True)
    missing_cells = s.ListField(child=s.CharField(), read_only=True)
