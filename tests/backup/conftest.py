import secrets

import psycopg
import pytest
from django.db import connection

from acknowledgement_centre.evidence.chain import keys


@pytest.fixture
def move(django_db_setup, django_db_blocker, postgres_server, settings, tmp_path):
    """`move()` takes this process to an empty database, with the keys of a new data folder."""
    home, made = connection.settings_dict["NAME"], []

    def use(name):
        connection.close()
        connection.settings_dict["NAME"] = name

    def to_new_database(options=""):
        made.append(name := f"backup_{secrets.token_hex(4)}")
        server.execute(f"CREATE DATABASE {name} {options}")
        use(name)
        (tmp_path / name).mkdir()
        with pytest.MonkeyPatch.context() as patch:
            for variable in ("AC_SEAL_KEY_FILE", "AC_SEAL_PUBLIC_KEYS_FILE", "AC_LAST_SEAL_FILE"):
                patch.delenv(variable, raising=False)
            for variable, value in keys.provide(tmp_path / name).items():
                setattr(settings, variable, value)

    with (
        django_db_blocker.unblock(),
        psycopg.connect(postgres_server.url, dbname="postgres", autocommit=True) as server,
    ):
        yield to_new_database
        use(home)
        for name in made:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")
