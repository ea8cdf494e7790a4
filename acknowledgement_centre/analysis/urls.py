"""Pages under `/analysis/`."""

from django.urls import URLPattern, URLResolver, include, path

from acknowledgement_centre.analysis.views import corrections, files, incidents, search
from acknowledgement_centre.analysis.views.statistics import statistics_page

INCIDENT_PAGES = [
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
    path("confirmations/<int:confirmation_id>/move/", corrections.move, name="move"),
]

FILE_PAGES = [
    path("", files.files, name="files"),
    path("import/", files.import_confirmations, name="import-confirmations"),
    path("recorders/", files.recorders, name="recorders"),
    path("recorders/import/", files.import_recorder, name="import-recorder"),
    path("recorders/<slug:radio>/", files.recorder, name="recorder"),
]

app_name = "analysis"
urlpatterns: list[URLPattern | URLResolver] = [
    *INCIDENT_PAGES,
    path("statistics/", statistics_page, name="statistics"),
    path("files/", include(FILE_PAGES)),
]
