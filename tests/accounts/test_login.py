from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F
from django.test import Client

from acknowledgement_centre.accounts import guessing

PASSWORD = "signal box at dawn"


def let_pass(**time):
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(**time))


@pytest.fixture
def log_in(django_user_model, client):
    for name in ("north", "south"):
        django_user_model.objects.create_user(name, password=PASSWORD, role="dispatcher")

    def attempt(username="north", password=PASSWORD, address="127.0.0.1", client=client, **more):
        form = {"username": username, "password": password, **more}
        return client.post("/login/", form, REMOTE_ADDR=address)

    return attempt


def test_a_login_leads_on_to_this_site_only(log_in):
    assert log_in(next="/unreadable/").url == "/unreadable/"
    assert log_in(next="https://elsewhere.invalid/").url == "/"


@pytest.mark.parametrize("username", ["north", "nobody", "no\0rth", "n" * 5000])
def test_a_failed_login_gets_the_form_again(log_in, client, username):
    assert log_in(username, "wrong").status_code == 200
    assert client.get("/").url == "/login/?next=/"


def test_five_failures_lock_one_user_at_one_address_for_five_minutes(log_in):
    for _ in range(5):
        log_in(password="wrong")
    refused = log_in()
    assert refused.status_code == 429
    assert "Wait 5 minutes" in refused.text
    assert log_in("south", client=Client()).status_code == 302
    assert log_in(address="127.0.0.2", client=Client()).status_code == 302
    assert log_in(client=Client(HTTP_USER_AGENT="another")).status_code == 429
    assert log_in().status_code == 429
    let_pass(minutes=5, seconds=1)
    assert log_in().status_code == 302


@pytest.fixture
def long_pause(monkeypatch):
    """Longer than any stall of a busy machine."""
    monkeypatch.setattr(guessing, "PAUSE", timedelta(seconds=100))


@pytest.mark.parametrize(
    ("addresses", "elsewhere"), [("192.0.2.1", "192.0.2.2"), ("2001:db8::{}", "2001:db8:0:1::1")]
)
def test_twenty_failures_under_any_names_leave_one_try_for_each_pause(
    log_in, long_pause, addresses, elsewhere
):
    def guess(number):
        return log_in(f"name{number}", "wrong", addresses.format(number)).status_code

    assert [guess(number) for number in range(22)] == [200] * 20 + [429] * 2
    refused = log_in(address=addresses.format(99), next="/calls/")
    assert (refused.status_code, refused["Retry-After"]) == (429, "100")
    assert all(text in refused.text for text in ("Wait 100 seconds", '"north"', '"/calls/"'))
    assert log_in(address=elsewhere, client=Client()).status_code == 302
    let_pass(seconds=100)
    assert [guess(22), guess(23)] == [200, 429]
    let_pass(seconds=100)
    assert log_in(address=addresses.format(99), client=Client()).status_code == 302
    assert guess(24) == 429  # a success buys no guesses
    let_pass(minutes=5)
    assert [guess(25), guess(26)] == [200, 200]


def test_a_stranger_at_the_same_address_keeps_nobody_from_a_known_desk(log_in, client, long_pause):
    log_in("south")
    client.post("/logout/")
    stranger = Client()
    (cookie,) = (name for name in client.cookies if name.startswith("desk_"))
    stranger.cookies[cookie] = client.cookies[cookie].value[:-4]
    for name in ["north"] * 5 + [f"name{number}" for number in range(15)]:
        log_in(name, "wrong", client=stranger)
    assert log_in("south", client=stranger).status_code == 429
    assert log_in("north").status_code == 302


def test_logging_in_again_earns_no_further_guesses(log_in, long_pause):
    first, second = Client(), Client()
    for desk in (first, second):
        log_in("south", client=desk)
    for number in range(20):
        log_in(f"name{number}", "wrong", client=first)
    assert log_in(client=second).status_code == 429


def test_logging_out_takes_a_post(log_in, client):
    log_in()
    assert client.get("/logout/").status_code == 405
    client.post("/logout/")
    assert client.get("/").status_code == 302


def test_a_new_password_must_be_long_and_ends_other_sessions(log_in, client):
    def change(new):
        form = {"old_password": PASSWORD, "new_password1": new, "new_password2": new}
        return client.post("/password/", form, follow=True).text

    elsewhere = Client()
    log_in(client=elsewhere)
    log_in()
    assert "at least 12 characters" in change("too short")
    assert "Your password is changed" in change("lamp on the last wagon")
    assert elsewhere.get("/").status_code == 302
    assert log_in(password="lamp on the last wagon").status_code == 302
