from django.urls import path

from acknowledgement_centre.calls.desk import area_views, board_views, log_views, note_views

urlpatterns = [
    path("", board_views.home, name="home"),
    path("desk/", board_views.choose, name="choose-control-areas"),
    path("desk/acknowledge-alarms/", board_views.acknowledge_alarms, name="acknowledge-alarms"),
    path("calls/<int:call_id>/selected/", board_views.selected, name="selected-call"),
    path("calls/<int:call_id>/sketch/", board_views.sketch, name="call-sketch"),
    path("calls/<int:call_id>/acknowledge/", note_views.acknowledge_call, name="acknowledge-call"),
    path("calls/<int:call_id>/notes/", note_views.write_note, name="write-note"),
    path("shift-log/", log_views.log, name="shift-log"),
    path("shift-log/entries/", log_views.write_entry, name="write-entry"),
    path("control-areas/", area_views.control_areas, name="control-areas"),
    path("control-areas/add/", area_views.edit, name="control-area-add"),
    path("control-areas/<int:pk>/", area_views.edit, name="control-area"),
    path("control-areas/<int:pk>/delete/", area_views.delete, name="control-area-delete"),
]
