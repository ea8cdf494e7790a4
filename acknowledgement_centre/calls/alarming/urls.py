from django.urls import path

from acknowledgement_centre.calls.alarming import views

urlpatterns = [
    path("", views.announced, name="test-calls"),
    path("<int:test_id>/cancel/", views.call_off, {"how": "cancel"}, name="cancel-test"),
    path("<int:test_id>/withdraw/", views.call_off, {"how": "withdraw"}, name="withdraw-test"),
]
