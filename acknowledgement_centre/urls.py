from django.urls import include, path

urlpatterns = [
    path("api/", include("acknowledgement_centre.api_urls")),
]
