"""The `ackcentre` command. What a user can put right is said in one line, with no traceback."""

import os
import sys

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands
from django.db import OperationalError

from acknowledgement_centre import environment
from acknowledgement_centre.launcher import authorities

OUR_PACKAGES = ("acknowledgement_centre.", "sectors", "numbering")
NEED_NO_DATABASE = {"up", "generate_keys", "simulate", "verify_archive", "verify_bundle"}
_PROCESSES = ("serve_", "interpret")


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "acknowledgement_centre.settings")
    try:
        os.environ.update(authorities.variables())
        django.setup()
        if _needs_database(sys.argv[1:]):
            if not environment.text("DATABASE_URL"):
                sys.exit(_no_instance())
            if sys.argv[1].startswith(_PROCESSES):
                _check_process()
        execute_from_command_line(sys.argv)
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    except OperationalError as error:
        if not environment.text("DATABASE_URL"):
            sys.exit(_no_instance())
        reason = str(error).partition("\n")[0]
        sys.exit(f"The database is not available: {reason}")
    except KeyboardInterrupt:
        sys.exit(130)


def _needs_database(arguments: list[str]) -> bool:
    """Checked before a command runs, because our servers would wait for a database for ever."""
    if not arguments or arguments[0] in NEED_NO_DATABASE or {"-h", "--help"} & set(arguments):
        return False
    return get_commands().get(arguments[0], "").startswith(OUR_PACKAGES)


def _check_process() -> None:
    """What `up` refuses, for a process that is started by its own command."""
    from acknowledgement_centre.launcher import encoding, node  # these need Django set up

    node.check_shared_settings()
    encoding.end_process_if_wrong()


def _no_instance() -> str:
    folder = environment.data_dir()
    if os.path.lexists(folder) and not os.access(folder, os.R_OK | os.X_OK):
        return f"You may not read {folder}. Run this as the account that runs the centre."
    return (
        f"No centre is running on {folder}. "
        "Start it with `make run` or `ackcentre up`, or set AC_DATA_DIR to a running one."
    )
