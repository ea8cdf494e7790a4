"""Pages under `/trains/`."""

from django.urls import URLPattern, URLResolver

app_name = "node"
urlpatterns: list[URLPattern | URLResolver] = []
