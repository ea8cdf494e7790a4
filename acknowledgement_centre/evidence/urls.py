from django.urls import path

from acknowledgement_centre.evidence import views

app_name = "evidence"
urlpatterns = [
    path("", views.evidence, name="chain"),
    path("seal/", views.download, {"what": "seal"}, name="seal"),
    path("public-key/", views.download, {"what": "keys"}, name="public-key"),
]
