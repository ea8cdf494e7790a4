from django.urls import include, path, re_path

from acknowledgement_centre.calls.views import (
    announced_tests,
    board,
    board_login,
    calls,
    control_areas,
    notes,
    shift_log,
)

TEST_CALL_PAGES = [
    path("", announced_tests.announced, name="test-calls"),
    path("<int:test_id>/cancel/", announced_tests.call_off, {"how": "cancel"}, name="cancel-test"),
    path(
        "<int:test_id>/withdraw/",
        announced_tests.call_off,
        {"how": "withdraw"},
        name="withdraw-test",
    ),
]


DESK_PAGES = [
    path("", board.home, name="home"),
    path("desk/", board.choose, name="choose-control-areas"),
    path("desk/renew-login/", board_login.renew, name="renew-login"),
    path("desk/logged-in/", board_login.logged_in, name="logged-in-again"),
    path("desk/acknowledge-alarms/", board.acknowledge_alarms, name="acknowledge-alarms"),
    path("calls/<int:call_id>/selected/", board.selected, name="selected-call"),
    path("calls/<int:call_id>/sketch/", board.sketch, name="call-sketch"),
    path("calls/<int:call_id>/acknowledge/", notes.acknowledge_call, name="acknowledge-call"),
    path("calls/<int:call_id>/notes/", notes.write_note, name="write-note"),
    path("shift-log/", shift_log.log, name="shift-log"),
    path("shift-log/entries/", shift_log.write_entry, name="write-entry"),
    path("control-areas/", control_areas.control_areas, name="control-areas"),
    path("control-areas/add/", control_areas.edit, name="control-area-add"),
    path("control-areas/<int:pk>/", control_areas.edit, name="control-area"),
    path("control-areas/<int:pk>/delete/", control_areas.delete, name="control-area-delete"),
]

urlpatterns = [
    *DESK_PAGES,
    path("test-calls/", include(TEST_CALL_PAGES)),
    path("calls/", calls.call_list, name="calls"),
    path("calls/<int:call_id>/", calls.call_page, name="call"),
    path("calls/<int:call_id>/replay/", calls.replay, name="call-replay"),
    path("calls/<int:call_id>/signalling/", calls.signalling, name="call-signalling"),
    path("confirmations/<int:confirmation_id>/", calls.attempts, name="attempts"),
    re_path(
        r"^calls/by-radio/(?P<msisdn>[0-9]{1,15})/$",
        calls.radio_confirmations,
        name="radio-confirmations",
    ),
    path("messages/<int:message_id>/raw/", calls.raw_message, name="raw-message"),
    path("unreadable/", calls.unreadable, name="unreadable"),
]
