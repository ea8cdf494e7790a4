"""The PostgreSQL and Redis of this run of the tests. Fixtures start them when first needed."""

import atexit
import signal
from contextlib import ExitStack, contextmanager

from ac_core.processes.children import finish
from acknowledgement_centre.launcher.embedded.postgres import Postgres
from acknowledgement_centre.launcher.embedded.scratch import scratch_folder
from acknowledgement_centre.launcher.embedded.valkey import Valkey
from tests.support import wait_for

_cleanup = ExitStack()
atexit.register(_cleanup.close)
_scratch = _cleanup.enter_context(scratch_folder())

FOLDER = _scratch / "data"
FOLDER.mkdir(mode=0o700)
POSTGRES = Postgres(FOLDER / "postgres", _scratch)
VALKEY = Valkey(FOLDER / "redis.log", _scratch)


@contextmanager
def running(server):
    child = server.start()
    try:
        wait_for(lambda: child.poll() is not None or server.ready())
        assert child.poll() is None, server.log.read_text()
        yield server
    finally:
        child.send_signal(signal.SIGINT)
        finish(child, patience=20)
