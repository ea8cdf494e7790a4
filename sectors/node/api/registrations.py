from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from ac_core.api.fields import MomentField
from numbering.access import PLAN
from numbering.api.tracked import AN_ID, Refused
from sectors.node import registry
from sectors.node.api.ussd import MsisdnField
from sectors.node.models import Registration


class RegistrationQuery(s.Serializer):
    at = MomentField(required=False, help_text="With its offset. By default now.")
    msisdn = MsisdnField(required=False)
    number = s.RegexField(
        r"^[0-9]{1,24}$",
        required=False,
        help_text="With its international code.",
        error_messages={"invalid": "Digits only, with the international code: 03120055501."},
    )
    history = s.BooleanField(default=False, help_text="Every period that had begun by `at`.")


class RegistrationSerializer(s.ModelSerializer):
    ending = s.SerializerMethodField(help_text="Why it ended. Empty while it lasts.")
    erec = s.SerializerMethodField(help_text="Whether the radio was registered for eREC at `at`.")

    class Meta:
        model = Registration
        fields = ["id", "msisdn", "number", "since", "until", "ending", "erec"]

    def get_ending(self, row: Registration) -> str:
        expired = row.open and row.until is not None and row.until <= timezone.now()
        return registry.EXPIRED if expired else row.ending

    def get_erec(self, row: Registration) -> bool:
        return row.msisdn in self.context["erec"]


class ForcedDeregistrationSerializer(s.Serializer):
    reason = s.CharField(max_length=500)


class RegistrationViewSet(GenericViewSet):
    """Which radio held which functional number."""

    read_permission = "accounts.watch"
    write_permission = PLAN
    queryset = Registration.objects.all()
    serializer_class = RegistrationSerializer
    filter_backends = ()
    lookup_value_regex = AN_ID

    @extend_schema(parameters=[RegistrationQuery])
    def list(self, request: Request) -> Response:
        query = RegistrationQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        asked = dict(query.validated_data)
        at, history = asked.pop("at", timezone.now()), asked.pop("history")
        rows = Registration.objects.filter(since__lte=at, **asked)
        page = self.paginate_queryset(rows if history else rows.at(at)) or []
        context = {"erec": registry.erec_at({row.msisdn for row in page}, at)}
        shown = RegistrationSerializer(page, many=True, context=context)
        return self.get_paginated_response(shown.data)

    @extend_schema(request=ForcedDeregistrationSerializer, responses={204: None})
    @action(detail=True, methods=["post"])
    def deregister(self, request: Request, pk: str) -> Response:
        """Takes the number from its radio, which is not told. 409 if it has ended already."""
        row = self.get_object()
        asked = ForcedDeregistrationSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        if not row.open:
            raise Refused(f"This registration has ended already. {row.ending}")
        actor, reason = request.user.get_username(), asked.validated_data["reason"]
        try:
            registry.force_deregister(row.number, row.msisdn, actor, reason)
        except registry.Refused as refusal:
            raise Refused(str(refusal)) from None
        return Response(status=204)
