import os
import subprocess
import sys

import pytest
from django.db import OperationalError, connection

from acknowledgement_centre.accounts import navigation, roles


@pytest.mark.parametrize("role", roles.Role.values)
def test_the_sidebar_offers_exactly_the_pages_that_a_role_may_open(client_as, role):
    client = client_as(role)
    sidebar = client.get("/", follow=True).text
    for entry in navigation.ENTRIES:
        offered = f'class="item" href="{entry.url}"' in sidebar
        assert offered == (entry.permission in roles.PERMISSIONS[role])
        assert f'id="icon-{entry.icon}"' in sidebar
        if offered:
            assert client.get(entry.url).status_code == 200


def test_a_role_that_may_not_watch_starts_on_its_first_page(client_as, monkeypatch):
    entry = navigation.Entry("Plan", "Any page", "password", "key", roles.PLAN)
    monkeypatch.setattr(navigation, "ENTRIES", [entry])
    assert client_as("planner").get("/").url == "/password/"


@pytest.mark.parametrize("role", ["gateway", ""])
def test_a_role_without_pages_is_told_so(client_as, role):
    assert "There is no page for your role" in client_as(role).get("/").text


@pytest.mark.parametrize("demo", [False, True])
def test_a_demo_says_that_its_data_is_simulated(client, client_as, settings, demo):
    settings.AC_DEMO = demo
    for page in (client.get("/login/"), client_as("dispatcher").get("/")):
        assert ("Simulated data" in page.text) is demo


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [(OperationalError, 503, "database is not answering"), (RuntimeError, 500, "cannot be shown")],
)
def test_a_failing_page_says_why_without_the_database(client_as, error, status, words):
    def fail(*query):
        raise error

    client = client_as("dispatcher")
    client.raise_request_exception = False
    with connection.execute_wrapper(fail):
        answer = client.get("/")
    assert answer.status_code == status
    assert words in answer.text


def test_two_instances_on_one_host_name_their_cookies_differently(tmp_path):
    def cookie_names(folder):
        code = "from acknowledgement_centre.settings import *"
        code += "; print(SESSION_COOKIE_NAME, CSRF_COOKIE_NAME)"
        env = os.environ | {"AC_DATA_DIR": str(tmp_path / folder)}
        return subprocess.check_output([sys.executable, "-c", code], env=env, text=True).split()

    assert len({*cookie_names("one"), *cookie_names("two")}) == 4
