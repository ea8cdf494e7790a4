from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from sectors.node.models import Update
from sectors.node.outbox import outcomes


class UpdateResultSerializer(serializers.Serializer):
    result = serializers.ChoiceField(["confirmed", "failed"])
    reason = serializers.CharField(required=False, allow_blank=True, allow_null=True)


class UpdateStandingSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    state = serializers.CharField()


class UpdateResultView(APIView):
    write_permission = "accounts.deliver"

    @extend_schema(
        request=UpdateResultSerializer,
        responses={
            200: UpdateStandingSerializer,
            409: OpenApiResponse(description="The update was never handed to a gateway."),
        },
    )
    def post(self, request: Request, pk: int) -> Response:
        """Says whether the radio answered an update that the webhook took."""
        given = UpdateResultSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        said = given.validated_data
        try:
            update = outcomes.report(pk, said["result"] == "confirmed", said.get("reason") or "")
        except Update.DoesNotExist:
            raise NotFound(f"There is no update {pk}.") from None
        except outcomes.NeverSent as error:
            return Response({"detail": str(error)}, status=409)
        return Response(UpdateStandingSerializer(update).data)
