"""Pages under `/trains/`, beside those of the node."""

from django.urls import path

from sectors.trains import views

app_name = "trains"
urlpatterns = [
    path("by-number/", views.by_number, name="by-number"),
    path("import/locations/", views.import_locations, name="import-locations"),
    path("import/positions/", views.import_positions, name="import-positions"),
]
