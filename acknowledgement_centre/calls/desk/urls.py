from django.urls import path

from acknowledgement_centre.calls.desk import note_views

urlpatterns = [
    path("calls/<int:call_id>/acknowledge/", note_views.acknowledge_call, name="acknowledge-call"),
    path("calls/<int:call_id>/notes/", note_views.write_note, name="write-note"),
]
