"""Everything under `/api/`."""

from django.contrib.auth.decorators import login_required
from django.urls import include, path
from drf_spectacular.views import SpectacularJSONAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from acknowledgement_centre.calls.api import CallViewSet, ConfirmationViewSet
from numbering.api.numbers import NationalCodeViewSet, NumberView

router = SimpleRouter()
router.register("confirmations", ConfirmationViewSet)
router.register("calls", CallViewSet)
router.register("national-codes", NationalCodeViewSet)

app_name = "api"
urlpatterns = [
    path("v1/", include(router.urls)),
    path("v1/numbers/<path:digits>/", NumberView.as_view(), name="number"),
    path("schema/", SpectacularJSONAPIView.as_view(), name="schema"),
    path(
        "docs/",
        login_required(SpectacularSwaggerSplitView.as_view(url_name="api:schema")),
        name="docs",
    ),
]
