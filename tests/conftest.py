import os
from importlib import import_module

import pytest
from django.apps import apps
from django.db.backends.postgresql.operations import DatabaseOperations
from django.test import Client
from hypothesis import HealthCheck, settings

from harness.browser import open_page
from harness.centre import Centre
from harness.waiting import running
from tests.support import migrated, servers, wait_for

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_sessionstart():
    # Django is set up by now. Commands that tests start must not make servers of their own.
    os.environ["DJANGO_SETTINGS_MODULE"] = "acknowledgement_centre.settings"


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if hasattr(session.config, "workerinput"):
        return  # the process that started the workers sees every skip
    if os.environ.get("CI", "").lower() in {"true", "1"} and reporter.stats.get("skipped"):
        reporter.write_line("\nCI allows no skipped test.", red=True)
        session.exitstatus = session.exitstatus or pytest.ExitCode.TESTS_FAILED


@pytest.fixture(scope="session", autouse=True)
def redis_server():
    with running(servers.VALKEY) as server:
        yield server


@pytest.fixture(scope="session")
def run_folder(tmp_path_factory, worker_id):
    base = tmp_path_factory.getbasetemp()
    return base if worker_id == "master" else base.parent


@pytest.fixture(scope="session")
def new_centre(tmp_path_factory, run_folder):
    """Makes a centre, not yet started. With `fresh`, `up` creates and migrates the database."""

    def make(demo=False, env=None, fresh=False, **options):
        folder = tmp_path_factory.mktemp("centre")
        if not (fresh or options or {"AC_DATA_DIR", "DATABASE_URL"} & set(env or ())):
            migrated.copy_to(folder / ("demo" if demo else "real") / "postgres", run_folder)
        return Centre(folder, demo=demo, env=env, **options)

    return make


@pytest.fixture(scope="session")
def postgres_server(run_folder):
    migrated.copy_to(servers.POSTGRES.cluster, run_folder)
    with running(servers.POSTGRES) as server:
        yield server


@pytest.fixture(scope="session")
def django_db_keepdb():
    return True  # the whole cluster is new for each run, and is thrown away after it


@pytest.fixture(scope="session")
def django_db_modify_db_settings(postgres_server):
    """Lets Django empty the tables between tests, although evidence refuses TRUNCATE."""
    flush = DatabaseOperations.execute_sql_flush

    def flush_past_triggers(self, statements):
        flush(self, ["SET LOCAL session_replication_role = replica", *statements])
        # So that every test starts from a new installation, in whatever order they run.
        import_module("numbering.migrations.0002_starting_networks").seed(apps, None)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(DatabaseOperations, "execute_sql_flush", flush_past_triggers)
        yield


@pytest.fixture
def api_as(db):
    """`api_as("gateway")` is an API client that carries a token of that role."""
    from rest_framework.test import APIClient

    from acknowledgement_centre.accounts.models import Token

    def make(role):
        client = APIClient()
        client.credentials(HTTP_AUTHORIZATION=f"Bearer {Token.issue(role, role)}")
        return client

    return make


@pytest.fixture
def client_as(db, django_user_model):
    """`client_as("dispatcher")` is a client logged in as a user with that name and role."""

    def make(role):
        user, _ = django_user_model.objects.get_or_create(username=role or "nobody", role=role)
        client = Client()
        client.force_login(user, backend="acknowledgement_centre.accounts.backends.RoleBackend")
        return client

    return make


@pytest.fixture(scope="session")
def _shared_centre(new_centre):
    centre = new_centre()
    try:
        yield centre.start()
    finally:
        centre.stop()


@pytest.fixture
def centre(_shared_centre):
    """A healthy centre with no demo. Other tests' data is in it, so use numbers of your own."""
    wait_for(_shared_centre.healthy)
    return _shared_centre


@pytest.fixture
def start_centre(new_centre):
    """`start_centre(demo=False, env={...})` starts a centre for this test alone."""
    started = []

    def start(demo=False, env=None, wait=True, **options):
        centre = new_centre(demo, env, fresh=not wait, **options)
        started.append(centre)
        return centre.start() if wait else centre.launch()

    yield start
    for centre in started:
        centre.stop()


@pytest.fixture
def page(monkeypatch):
    """Lasts for one test, because Playwright's event loop would be in the way of `asyncio.run`."""
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    with open_page() as opened:
        yield opened
