"""Sets Django up in this process, for a benchmark that uses the models directly.

Django can be set up only once, so use one of these at most, and import models only afterwards.
"""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import django
from django.core.management import call_command

from acknowledgement_centre.launcher.embedded.postgres import Postgres
from acknowledgement_centre.launcher.embedded.scratch import scratch_folder
from acknowledgement_centre.launcher.embedded.valkey import Valkey
from harness.centre import OURS, Centre
from harness.waiting import running


@contextmanager
def scratch_database() -> Iterator[None]:
    """An empty, migrated database, with none of the centre's processes at work on it."""
    with scratch_folder() as scratch:
        data = scratch / "data"
        data.mkdir(mode=0o700)
        postgres, valkey = Postgres(data / "postgres", scratch), Valkey(data / "redis.log", scratch)
        postgres.initialise()
        with running(postgres), running(valkey):
            _set_up_django(data, {"DATABASE_URL": postgres.url, "REDIS_URL": valkey.url})
            call_command("migrate", skip_checks=True, verbosity=0)
            yield


def use_database_of(centre: Centre) -> None:
    _set_up_django(centre.data_dir, centre.variables)


def _set_up_django(data: Path, variables: dict[str, str]) -> None:
    # The settings of any real centre are dropped, so that nothing is ever staged in one.
    for name in [name for name in os.environ if name.startswith(OURS)]:
        del os.environ[name]
    os.environ.update(
        AC_DATA_DIR=str(data),
        AC_TIME_ZONE="UTC",
        AC_SECRET_KEY=secrets.token_urlsafe(50),
        DJANGO_SETTINGS_MODULE="acknowledgement_centre.settings",
    )
    os.environ.update(variables)
    django.setup()
