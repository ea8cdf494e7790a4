"""The PostgreSQL and Redis of this run of the tests. Fixtures start them when first needed."""

import atexit
from contextlib import ExitStack

from acknowledgement_centre.launcher.embedded.postgres import Postgres
from acknowledgement_centre.launcher.embedded.scratch import scratch_folder
from acknowledgement_centre.launcher.embedded.valkey import Valkey

_cleanup = ExitStack()
atexit.register(_cleanup.close)
_scratch = _cleanup.enter_context(scratch_folder())

FOLDER = _scratch / "data"
FOLDER.mkdir(mode=0o700)
POSTGRES = Postgres(FOLDER / "postgres", _scratch)
VALKEY = Valkey(FOLDER / "redis.log", _scratch)
