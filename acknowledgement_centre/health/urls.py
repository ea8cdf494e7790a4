from django.urls import path

from acknowledgement_centre.health import views

urlpatterns = [
    path("healthz", views.healthz, name="healthz"),
    path("status/", views.status_page, name="status"),
    path("metrics", views.Metrics.as_view(), name="metrics"),
]
