from django.urls import path, re_path

from acknowledgement_centre.calls import views

urlpatterns = [
    path("calls/", views.call_list, name="calls"),
    path("calls/<int:call_id>/", views.call_page, name="call"),
    path("calls/<int:call_id>/replay/", views.replay, name="call-replay"),
    path("confirmations/<int:confirmation_id>/", views.attempts, name="attempts"),
    re_path(
        r"^calls/by-radio/(?P<msisdn>[0-9]{1,15})/$",
        views.radio_confirmations,
        name="radio-confirmations",
    ),
    path("messages/<int:message_id>/raw/", views.raw_message, name="raw-message"),
    path("unreadable/", views.unreadable, name="unreadable"),
]
