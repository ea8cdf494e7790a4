import pytest
from django.contrib.sessions.models import Session

from acknowledgement_centre.accounts.models import User
from acknowledgement_centre.calls.board.sockets import still_watching
from acknowledgement_centre.calls.board.viewers import Viewers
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
    key, viewers = dispatcher.session.session_key, Viewers()
    assert all(key in viewers.check({key}) for _ in range(3))
    assert still_watching({key, "unknown"}) == {key}
    model.objects.update(**change)
    assert still_watching({key}) == set()
    assert viewers.check({key}) == {}


def test_logins_that_have_not_changed_cost_one_query(client_as, django_assert_num_queries):
    keys = {client_as(role).session.session_key for role in ("dispatcher", "wall", "admin")}
    viewers = Viewers()
    viewers.check(keys)
    viewers.check(keys)
    with django_assert_num_queries(1):
        assert viewers.check(keys).keys() == keys
    Session.objects.all().delete()
    assert viewers.check(keys) == {}
