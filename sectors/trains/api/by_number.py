from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.generics import ListAPIView

from ac_core.api.conventions import cleaned
from numbering.api.tracked import PlanningView
from sectors.node.api.radio_history import FixSerializer
from sectors.node.models import Fix
from sectors.trains import unregistered
from sectors.trains.forms import TrainNumberForm


@extend_schema(parameters=[OpenApiParameter("q", description="Part of a train's number.")])
class TrainsByNumberView(PlanningView, ListAPIView):
    """The newest position of each train that was lately seen, and that no radio has registered."""

    queryset = Fix.objects.all()
    serializer_class = FixSerializer
    ordering = ["train_number", "functional_number"]

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        text = cleaned(TrainNumberForm(self.request.query_params))["q"]
        return queryset.filter(pk__in=unregistered.newest_fixes(timezone.now(), text))
