"""Pages under `/numbering/`."""

from django.urls import URLPattern, URLResolver

from numbering.views import numbers

app_name = "numbering"
urlpatterns: list[URLPattern | URLResolver] = [
    *numbers.urlpatterns,
]
