"""Pages under `/trains/`."""

from django.urls import path, re_path

from sectors.node.views import deregistration, radio, settings, trains

app_name = "node"
urlpatterns = [
    path("", trains.train_list, name="trains"),
    path("map/", trains.train_map, name="map"),
    path("map/places/", trains.map_places, name="places"),
    path("settings/", settings.settings_page, name="settings"),
    re_path(r"^(?P<msisdn>[0-9]{1,15})/$", radio.radio_page, name="radio"),
    re_path(
        r"^registrations/(?P<registration_id>[0-9]{1,18})/deregister/$",
        deregistration.deregister,
        name="deregister",
    ),
]
