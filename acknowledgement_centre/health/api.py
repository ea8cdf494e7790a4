from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from acknowledgement_centre.accounts import roles
from acknowledgement_centre.health import problems
from acknowledgement_centre.health.readings import snapshot


class StatusProblemSerializer(serializers.Serializer[None]):
    kind = serializers.CharField()
    summary = serializers.CharField()
    advice = serializers.CharField()


class StatusProcessSerializer(serializers.Serializer[None]):
    role = serializers.CharField()
    state = serializers.CharField()
    age = serializers.FloatField(help_text="Seconds since its last heartbeat.")


class StatusNodeSerializer(serializers.Serializer[None]):
    name = serializers.CharField()
    processes = StatusProcessSerializer(many=True)
    clock_offset = serializers.FloatField(
        allow_null=True, help_text="Seconds ahead of the database's clock."
    )
    disk_free = serializers.IntegerField(allow_null=True, help_text="Bytes.")
    disk_size = serializers.IntegerField(allow_null=True, help_text="Bytes.")


class StatusSwitchSerializer(serializers.Serializer[None]):
    host = serializers.CharField()
    age = serializers.FloatField(allow_null=True, help_text="Seconds since it was last heard.")
    watched = serializers.BooleanField()
    silent = serializers.BooleanField()


class StatusFeedSerializer(serializers.Serializer[None]):
    name = serializers.CharField()
    state = serializers.CharField(help_text="live, starting, silent or stale.")
    answer_age = serializers.FloatField(allow_null=True, help_text="Seconds since it answered.")
    position_age = serializers.FloatField(allow_null=True, help_text="Of its newest position.")
    format = serializers.CharField()
    positions = serializers.IntegerField(help_text="In its last answer.")
    skipped = serializers.IntegerField(help_text="Items of that answer.")
    remark = serializers.CharField()


class CentreStatusSerializer(serializers.Serializer[dict[str, object]]):
    ok = serializers.BooleanField()
    problems = StatusProblemSerializer(many=True)
    nodes = StatusNodeSerializer(many=True)
    switches = StatusSwitchSerializer(many=True)
    feeds = StatusFeedSerializer(many=True, required=False)


class StatusView(APIView):
    read_permission = roles.READ_PLAN

    @extend_schema(responses=CentreStatusSerializer)
    def get(self, request: Request) -> Response:
        """What is wrong with the centre, and what to do about it."""
        now = snapshot.take()
        found = problems.found(now)
        answer = {"ok": not found, "problems": found, "nodes": now.nodes, "switches": now.switches}
        return Response(CentreStatusSerializer(answer | {"feeds": now.feeds}).data)
