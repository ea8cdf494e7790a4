from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from acknowledgement_centre.accounts import roles
from acknowledgement_centre.analysis.forms.statistics import PeriodForm
from acknowledgement_centre.analysis.statistics.figures import statistics


class TallySerializer(s.Serializer):
    calls = s.IntegerField()
    spared = s.IntegerField()
    in_time = s.IntegerField()
    late = s.IntegerField()
    untrusted = s.IntegerField()
    percent = s.FloatField(allow_null=True)
    met = s.BooleanField(allow_null=True)
    never_came = s.IntegerField(help_text="Expected confirmations still missing after 5 minutes.")
    percent_of_expected = s.FloatField(allow_null=True, help_text="With those counted as late.")
    warned = s.IntegerField()
    no_confirmation = s.IntegerField()
    stayed_out = s.IntegerField()
    cannot_tell = s.IntegerField()
    trains_unknown = s.IntegerField(help_text="Calls in which it is not known who was there.")


class DelayBandSerializer(s.Serializer):
    up_to_seconds = s.IntegerField(allow_null=True)
    confirmations = s.IntegerField()


class AreaCallsSerializer(s.Serializer):
    area = s.CharField()
    name = s.CharField()
    calls = s.IntegerField()
    spared = s.IntegerField()


class RadioTroublesSerializer(s.Serializer):
    msisdn = s.CharField()
    calls = s.IntegerField()
    silent = s.IntegerField()
    lost_radio = s.IntegerField()
    lost_power = s.IntegerField()


class LossPlaceSerializer(s.Serializer):
    latitude = s.FloatField()
    longitude = s.FloatField()
    losses = s.IntegerField()
    radios = s.IntegerField()


class LossAreaSerializer(s.Serializer):
    area = s.CharField()
    name = s.CharField()
    losses = s.IntegerField()
    radios = s.IntegerField()


class StatisticsSerializer(s.Serializer):
    since = s.DateField(source="period.first")
    until = s.DateField(source="period.last")
    step = s.CharField(source="period.step", help_text="day, week or month")
    total = TallySerializer()
    steps = s.DictField(child=TallySerializer(), help_text="By the first day of each step.")
    delays = DelayBandSerializer(many=True)
    areas = AreaCallsSerializer(many=True)
    radios = RadioTroublesSerializer(many=True)
    loss_places = LossPlaceSerializer(many=True)
    loss_areas = LossAreaSerializer(many=True)
    losses_without_position = s.IntegerField()
    test_calls = s.IntegerField()
    unassessed_calls = s.IntegerField()


class StatisticsView(APIView):
    read_permission = roles.ANALYSE

    @extend_schema(
        parameters=[OpenApiParameter(name, OpenApiTypes.DATE) for name in ("since", "until")],
        responses=StatisticsSerializer,
    )
    def get(self, request: Request) -> Response:
        """Statistics of whole days, the last 30 unless told. Test calls are left out."""
        form = PeriodForm(request.query_params)
        if not form.is_valid():
            raise s.ValidationError(
                {name: [str(faults[0])] for name, faults in form.errors.items()}
            )
        return Response(StatisticsSerializer(statistics(form.cleaned_data["period"])).data)
