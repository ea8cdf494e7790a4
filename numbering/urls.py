"""Pages under `/numbering/`."""

from django.urls import URLPattern, URLResolver, include, path

from numbering.borders import urls as borders
from numbering.international import urls as international
from numbering.views import area_files, numbers

app_name = "numbering"
urlpatterns: list[URLPattern | URLResolver] = [
    *area_files.urlpatterns,
    path("", include("numbering.views.plan_urls")),
    *numbers.urlpatterns,
    *international.urlpatterns,
    *borders.urlpatterns,
]
