"""Pages under `/sectors/`."""

from django.urls import URLPattern, URLResolver, include, path

from sectors.plan.views.map import map_page

app_name = "plan"
urlpatterns: list[URLPattern | URLResolver] = [
    path("", map_page, name="map"),
    path("", include("sectors.plan.files.views")),
    path("", include("sectors.plan.views.plans_urls")),
]
