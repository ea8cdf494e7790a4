"""Search, incidents and corrections."""

from django.urls import path

from acknowledgement_centre.analysis.views import incidents, moving, search

urlpatterns = [
    path("search/", search.search_page, name="search"),
    path("search/export/<slug:format>/", search.search_page, name="search-export"),
    path("incidents/", incidents.incident_list, name="incidents"),
    path("incidents/new/", incidents.describe, name="incident-new"),
    path("incidents/file-call/<int:call_id>/", incidents.file_call, name="file-call"),
    path("incidents/<int:pk>/", incidents.incident_page, name="incident"),
    path("incidents/<int:pk>/edit/", incidents.describe, name="incident-edit"),
    path("incidents/<int:pk>/remove/<int:call_id>/", incidents.remove_call, name="incident-remove"),
    path("incidents/<int:pk>/report/", incidents.download, {"what": "report"}, "incident-report"),
    path("incidents/<int:pk>/bundle/", incidents.download, {"what": "bundle"}, "incident-bundle"),
    path("confirmations/<int:confirmation_id>/move/", moving.move, name="move"),
]
