"""Pages under `/broadcast/`."""

from django.urls import URLPattern, URLResolver, include, path

app_name = "broadcast"
urlpatterns: list[URLPattern | URLResolver] = [
    path("", include("sectors.broadcast.views.rollout_urls")),
    path("", include("sectors.broadcast.views.schedules_urls")),
]
