"""The routes that import files. Live positions go to `sectors.trains.api.positions`."""

from django.urls import path

from numbering.access import PlanningAccess
from sectors.trains.files.locations import LOCATIONS
from sectors.trains.files.positions import POSITIONS
from tabular.importing.api import ImportView, import_schema


@import_schema(LOCATIONS)
class LocationImportView(PlanningAccess, ImportView):
    importer = LOCATIONS


@import_schema(POSITIONS)
class PositionImportView(ImportView):
    write_permission = "accounts.analyse"
    importer = POSITIONS


urlpatterns = [
    path("locations/import/", LocationImportView.as_view(), name="locations-import"),
    path("positions/import/", PositionImportView.as_view(), name="positions-import"),
]
