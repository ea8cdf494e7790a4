"""Everything under `/api/`."""

from django.contrib.auth.decorators import login_required
from django.urls import include, path
from drf_spectacular.views import SpectacularJSONAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from acknowledgement_centre.accounts.access_api import (
    AccessChangeViewSet,
    TokenViewSet,
    UserViewSet,
)
from acknowledgement_centre.analysis.api.corrections import CorrectionViewSet
from acknowledgement_centre.analysis.api.incidents import IncidentViewSet
from acknowledgement_centre.analysis.api.search import SearchViewSet
from acknowledgement_centre.analysis.api.statistics import StatisticsView
from acknowledgement_centre.calls.api.alarms import AlarmViewSet, TestCallViewSet
from acknowledgement_centre.calls.api.calls import (
    CallEventViewSet,
    CallViewSet,
    ConfirmationViewSet,
)
from acknowledgement_centre.calls.api.desks import ControlAreaViewSet, NoteViewSet
from acknowledgement_centre.calls.api.reconstruction import ReconstructionView, ReplayView
from acknowledgement_centre.calls.api.shift_log import ShiftLogExportView, ShiftLogView
from acknowledgement_centre.health.api import StatusView
from numbering.api.area_files import (
    AreaCompareView,
    AreaExportView,
    AreaImportView,
    RegisterExportView,
)
from numbering.api.areas import AreaViewSet
from numbering.api.changes import ChangeViewSet
from numbering.api.crossings import CoverageView, CrossingViewSet
from numbering.api.international import AllocateView, DataSheetView
from numbering.api.networks import MscViewSet, NetworkViewSet
from numbering.api.numbers import NationalCodeViewSet, NumberView
from numbering.api.plan import AmniProposalView, PlanCheckView, ReservationViewSet
from sectors.broadcast.api.broadcasts import BroadcastViewSet
from sectors.broadcast.api.bscs import BscViewSet
from sectors.broadcast.api.preview import PreviewView
from sectors.broadcast.api.schedules import ScheduleViewSet
from sectors.node.api.radios import RadioViewSet
from sectors.node.api.registrations import RegistrationViewSet
from sectors.node.api.results import UpdateResultView
from sectors.node.api.settings import ErecSettingsView
from sectors.node.api.updates import UpdateViewSet
from sectors.node.api.ussd import UssdView
from sectors.plan.api.assumptions import AssumptionViewSet
from sectors.plan.api.map import AreaCellsView, BufferView, MapView, MarginsView, SuggestedCellsView
from sectors.plan.api.network import BaliseViewSet, CellViewSet, TrackViewSet
from sectors.plan.api.plans import PlanViewSet
from sectors.plan.api.proposal import ProposeView
from sectors.plan.api.sectors import SectorViewSet
from sectors.plan.api.who_would_stop import WhoWouldStopView
from sectors.trains.api.by_number import TrainsByNumberView
from sectors.trains.api.positions import PositionsView

router = SimpleRouter()
router.register("confirmations", ConfirmationViewSet)
router.register("calls", CallViewSet)
router.register("call-events", CallEventViewSet)
router.register("notes", NoteViewSet)
router.register("control-areas", ControlAreaViewSet)
router.register("alarms", AlarmViewSet)
router.register("test-calls", TestCallViewSet)
router.register("search", SearchViewSet, basename="search")
router.register("incidents", IncidentViewSet)
router.register("corrections", CorrectionViewSet)
router.register("networks", NetworkViewSet)
router.register("mscs", MscViewSet)
router.register("group-call-areas", AreaViewSet)
router.register("changes", ChangeViewSet)
router.register("national-codes", NationalCodeViewSet)
router.register("reservations", ReservationViewSet)
router.register("border-crossings", CrossingViewSet)
router.register("cells", CellViewSet)
router.register("sectors", SectorViewSet)
router.register("plans", PlanViewSet)
router.register("plan-assumptions", AssumptionViewSet)
router.register("tracks", TrackViewSet)
router.register("balises", BaliseViewSet)
router.register("bscs", BscViewSet, basename="bsc")
router.register("broadcasts", BroadcastViewSet, basename="broadcast")
router.register("broadcast-schedules", ScheduleViewSet)
router.register("registrations", RegistrationViewSet)
router.register("radios", RadioViewSet)
router.register("ussd/updates", UpdateViewSet)
router.register("users", UserViewSet)
router.register("tokens", TokenViewSet)
router.register("access-changes", AccessChangeViewSet)

app_name = "api"
urlpatterns = [
    path("v1/", include("sectors.plan.api.files")),
    path("v1/", include("sectors.plan.api.map_edits")),
    path("v1/", include("sectors.trains.api.files")),
    path("v1/", include("sectors.trains.api.timetable")),
    path("v1/", include("acknowledgement_centre.analysis.api.files")),
    path("v1/", include("acknowledgement_centre.calls.api.messages")),
    path("v1/", include("sectors.node.api.radio_history")),
    path("v1/group-call-areas/import/", AreaImportView.as_view(), name="areas-import"),
    path("v1/group-call-areas/register/", RegisterExportView.as_view(), name="register-export"),
    path("v1/group-call-areas/export/", AreaExportView.as_view(), name="areas-export"),
    path("v1/group-call-areas/compare/", AreaCompareView.as_view(), name="areas-compare"),
    path("v1/group-call-areas/allocate/", AllocateView.as_view(), name="allocate"),
    path(
        "v1/group-call-areas/<int:pk>/data-sheets/<int:network>/",
        DataSheetView.as_view(),
        name="data-sheet",
    ),
    path("v1/evidence/", include("acknowledgement_centre.evidence.api")),
    path("v1/status/", StatusView.as_view(), name="status"),
    path("v1/statistics/", StatisticsView.as_view(), name="statistics"),
    path("v1/plan-check/", PlanCheckView.as_view(), name="plan-check"),
    path("v1/amni-proposal/", AmniProposalView.as_view(), name="amni-proposal"),
    path("v1/border-coverage/", CoverageView.as_view(), name="border-coverage"),
    path("v1/plans/draft/propose/", ProposeView.as_view(), name="plan-propose"),
    path("v1/map/", MapView.as_view(), name="map"),
    path("v1/map/margins/", MarginsView.as_view(), name="map-margins"),
    path("v1/map/area-cells/", AreaCellsView.as_view(), name="map-area-cells"),
    path("v1/map/buffer/", BufferView.as_view(), name="map-buffer"),
    path("v1/map/suggested-cells/", SuggestedCellsView.as_view(), name="map-suggested-cells"),
    path("v1/who-would-stop/", WhoWouldStopView.as_view(), name="who-would-stop"),
    path(
        "v1/calls/<int:pk>/reconstruction/",
        ReconstructionView.as_view(),
        name="call-reconstruction",
    ),
    path("v1/calls/<int:pk>/replay/", ReplayView.as_view(), name="call-replay"),
    path("v1/shift-log/", ShiftLogView.as_view(), name="shift-log"),
    path("v1/shift-log/export/", ShiftLogExportView.as_view(), name="shift-log-export"),
    path("v1/trains-by-number/", TrainsByNumberView.as_view(), name="trains-by-number"),
    path("v1/positions/", PositionsView.as_view(), name="positions"),
    path("v1/broadcast-preview/", PreviewView.as_view(), name="broadcast-preview"),
    path("v1/ussd/", UssdView.as_view(), name="ussd"),
    path("v1/ussd/updates/<int:pk>/result/", UpdateResultView.as_view(), name="update-result"),
    path("v1/erec-settings/", ErecSettingsView.as_view(), name="erec-settings"),
    path("v1/", include(router.urls)),
    path("v1/numbers/<path:digits>/", NumberView.as_view(), name="number"),
    path("schema/", SpectacularJSONAPIView.as_view(), name="schema"),
    path(
        "docs/",
        login_required(
            SpectacularSwaggerSplitView.as_view(
                url_name="api:schema", template_name="api_docs.html"
            )
        ),
        name="docs",
    ),
]
