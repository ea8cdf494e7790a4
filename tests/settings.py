"""The real settings, on servers that belong to this run of the tests alone."""

import os
import secrets

from acknowledgement_centre.evidence.chain import keys
from tests.support import servers

for _name in [name for name in os.environ if name.startswith("AC_")]:
    del os.environ[_name]
keys.generate(servers.FOLDER / "seal_key.pem")
# In the environment, so that a command started by a test works on the test's database.
os.environ.update(
    AC_DATA_DIR=str(servers.FOLDER),
    AC_SEAL_KEY_FILE=str(servers.FOLDER / "seal_key.pem"),
    AC_SECRET_KEY=secrets.token_urlsafe(50),
    AC_TIME_ZONE="UTC",
    DATABASE_URL=servers.POSTGRES.url,
    REDIS_URL=servers.VALKEY.url,
)

from acknowledgement_centre.settings import *  # noqa: E402, F403
from acknowledgement_centre.settings import DATABASES  # noqa: E402

DATABASES["default"]["TEST"] = {"NAME": DATABASES["default"]["NAME"]}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]  # quick
