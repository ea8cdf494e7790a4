"""What one radio said, where it was, and when it had the eREC service. The latest come first."""

from django.db.models import QuerySet
from django.urls import re_path
from rest_framework import serializers
from rest_framework.generics import ListAPIView

from numbering.api.tracked import PlanningView
from sectors.node.models import Exchange, Fix, Subscription


class UssdExchangeSerializer(serializers.ModelSerializer):
    transport = serializers.CharField()

    class Meta:
        model = Exchange
        fields = ["id", "at", "transport", "text", "answer", "fault"]


class FixSerializer(serializers.ModelSerializer):
    method = serializers.CharField()

    class Meta:
        model = Fix
        fields = [
            *("id", "at", "received_at", "msisdn", "train_number", "functional_number"),
            *("lac", "ci", "lat", "lon", "accuracy", "speed", "heading", "track", "balise"),
            *("method", "sectors", "why"),
        ]


class ServicePeriodSerializer(serializers.ModelSerializer):
    class Meta:
        model = Subscription
        fields = ["id", "since", "until", "ending", "shunting"]


class _OfRadio(PlanningView, ListAPIView):
    ordering = ["-at", "-id"]

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        return queryset.filter(msisdn=self.kwargs["msisdn"])


class ExchangesView(_OfRadio):
    """The radio's USSD strings, and our answers. What we sent unasked is in `ussd/updates/`."""

    queryset = Exchange.objects.all()
    serializer_class = UssdExchangeSerializer


class FixesView(_OfRadio):
    """The radio's stored positions, and the sectors that each meant."""

    queryset = Fix.objects.all()
    serializer_class = FixSerializer


class ServicePeriodsView(_OfRadio):
    """When the radio was registered for the eREC service."""

    queryset = Subscription.objects.all()
    serializer_class = ServicePeriodSerializer
    ordering = ["-since", "-id"]


_RADIO = r"^radios/(?P<msisdn>[0-9]{1,15})"
urlpatterns = [
    re_path(rf"{_RADIO}/ussd/$", ExchangesView.as_view(), name="radio-ussd"),
    re_path(rf"{_RADIO}/positions/$", FixesView.as_view(), name="radio-positions"),
    re_path(rf"{_RADIO}/erec-periods/$", ServicePeriodsView.as_view(), name="radio-erec-periods"),
]
