from django.urls import include, path

urlpatterns = [
    path("", include("acknowledgement_centre.accounts.urls")),
    path("", include("acknowledgement_centre.calls.urls")),
    path("", include("acknowledgement_centre.health.urls")),
    path("numbering/", include("numbering.urls")),
    path("sectors/", include("sectors.plan.urls")),
    path("broadcast/", include("sectors.broadcast.urls")),
    path("trains/", include("sectors.node.urls")),
    path("trains/", include("sectors.trains.urls")),
    path("analysis/", include("acknowledgement_centre.analysis.urls")),
    path("evidence/", include("acknowledgement_centre.evidence.urls")),
    path("api/", include("acknowledgement_centre.api_urls")),
]

handler404 = "acknowledgement_centre.web.error_pages.not_found"
handler500 = "acknowledgement_centre.web.error_pages.server_error"
