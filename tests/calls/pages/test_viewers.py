import pytest
from django.contrib.sessions.models import Session

from acknowledgement_centre.accounts.models import User
from acknowledgement_centre.calls.board.sockets import still_watching
from tests.calls.pages.radios import NOON


@pytest.mark.parametrize(
    ("model", "change"),
    [
        (User, {"role": "planner"}),
        (User, {"is_active": False}),
        (User, {"password": "another"}),
        (Session, {"expire_date": NOON}),
    ],
)
def test_a_withdrawn_session_stops_watching(dispatcher, model, change):
    key = dispatcher.session.session_key
    assert still_watching({key, "unknown"}) == {key}
    model.objects.update(**change)
    assert still_watching({key}) == set()
