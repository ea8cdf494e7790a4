"""Pages under `/trains/`, beside those of the node."""

from django.urls import path

from sectors.trains import views
from sectors.trains.timetable.views import import_timetable, trains_stopped

app_name = "trains"
urlpatterns = [
    path("by-number/", views.by_number, name="by-number"),
    path("import/locations/", views.import_locations, name="import-locations"),
    path("import/positions/", views.import_positions, name="import-positions"),
    path("import/timetable/", import_timetable, name="import-timetable"),
    path("stopped/", trains_stopped, name="stopped"),
]
