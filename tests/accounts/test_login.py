from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F
from django.test import Client

PASSWORD = "signal box at dawn"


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
    assert log_in("south").status_code == 302
    assert log_in(address="127.0.0.2").status_code == 302
    assert log_in().status_code == 429
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=5, seconds=1))
    assert log_in().status_code == 302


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
