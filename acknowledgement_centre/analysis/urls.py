"""Pages under `/analysis/`."""

from django.urls import URLPattern, URLResolver, include, path

from acknowledgement_centre.analysis.views.statistics import statistics_page

app_name = "analysis"
urlpatterns: list[URLPattern | URLResolver] = [
    path("", include("acknowledgement_centre.analysis.analyst_urls")),
    path("statistics/", statistics_page, name="statistics"),
    path("files/", include("acknowledgement_centre.analysis.views.files")),
]
