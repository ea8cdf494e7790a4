"""Starts the whole centre, and runs it until it is told to stop."""

import os
import sys
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from django.conf import settings
from django.db import connection, transaction

from ac_core.addresses import reachable, written
from acknowledgement_centre.accounts import logins
from acknowledgement_centre.calls.alarms.senders import check_settings as check_alarm_settings
from acknowledgement_centre.confirmations.dialling_plan import dialling_plan
from acknowledgement_centre.confirmations.erec_layout import erec_layout
from acknowledgement_centre.confirmations.sip.options import Options as SipOptions
from acknowledgement_centre.evidence.chain import keys
from acknowledgement_centre.evidence.wire.seal import EvidenceError
from acknowledgement_centre.launcher import authorities, database, instance, node, ports
from acknowledgement_centre.launcher.embedded.postgres import Postgres
from acknowledgement_centre.launcher.embedded.valkey import Valkey
from acknowledgement_centre.launcher.errors import CannotStart
from acknowledgement_centre.launcher.supervision.processes import (
    DEMO_PROCESSES,
    configured_processes,
    start_command,
)
from acknowledgement_centre.launcher.supervision.readiness import Readiness
from acknowledgement_centre.launcher.supervision.signals import StopRequest
from acknowledgement_centre.launcher.supervision.supervisor import Process, Supervisor, say
from acknowledgement_centre.simulator import seeding
from acknowledgement_centre.simulator.live import gateway_settings
from sectors.node.updates import transport_settings


def run(demo: bool) -> None:
    check_settings()
    folder = settings.AC_DATA_DIR
    store = folder / ("demo" if demo else "real")
    stop = StopRequest()
    supervisor = Supervisor(stop.check)
    with suppress(KeyboardInterrupt), ExitStack() as cleanup:
        try:
            scratch = cleanup.enter_context(instance.claimed(folder))
            cleanup.callback(supervisor.stop)
            ports.check_free()
            store.mkdir(mode=0o700, exist_ok=True)
            variables = _variables(store, demo) | _start_servers(supervisor, store, scratch)
            with stop.interrupting():
                variables["AC_STARTED_AT"] = database.prepare(variables["DATABASE_URL"], demo)
                if demo:
                    seeding.seed()
            if demo:
                variables |= cleanup.enter_context(gateway_settings.gateway_variables())
            cleanup.enter_context(instance.published(folder, variables))
            _introduce(store, demo)
            _serve(supervisor, variables, demo)
        except EvidenceError as error:
            raise CannotStart(str(error)) from None
        except OSError as error:
            raise CannotStart(
                f"Cannot use {error.filename or folder}: {error.strerror}. Check AC_DATA_DIR."
            ) from None
    say("Stopped.")


def check_settings() -> None:
    """A bad setting is refused here, once, and not by each process that meets it."""
    node.check_shared_settings()
    erec_layout()
    dialling_plan()
    SipOptions.from_settings()
    transport_settings.check()
    check_alarm_settings()


def _variables(store: Path, demo: bool) -> dict[str, str]:
    """What our processes, and commands started elsewhere, must agree on."""
    variables = {name: value for name, value in os.environ.items() if name.startswith("AC_")}
    layout = variables.get("AC_EREC_LAYOUT", "").strip()
    if layout and not layout.startswith("{"):
        variables["AC_EREC_LAYOUT"] = str(Path(layout).absolute())
    return variables | {
        "AC_DATA_DIR": str(settings.AC_DATA_DIR),
        "AC_DEMO": str(int(demo)),
        "AC_SECRET_KEY": os.environ.get("AC_SECRET_KEY") or instance.secret_key(store),
        **keys.provide(store),
        **authorities.variables(),
        "AC_TIME_ZONE": settings.TIME_ZONE,
        **{name: written(at) for name, _ in ports.LISTENERS if (at := getattr(settings, name))},
    }


def _start_servers(supervisor: Supervisor, store: Path, scratch: Path) -> dict[str, str]:
    urls = {name: os.environ.get(name, "") for name in ("DATABASE_URL", "REDIS_URL")}
    if not urls["DATABASE_URL"]:
        postgres = Postgres(store / "postgres", scratch)
        postgres.initialise()
        supervisor.add(Process("postgres", postgres.start, server=True, log=postgres.log))
        supervisor.start_until(postgres.ready)
        urls["DATABASE_URL"] = postgres.url
    if not urls["REDIS_URL"]:
        valkey = Valkey(store / "redis.log", scratch)
        supervisor.add(Process("redis", valkey.start, server=True, log=valkey.log))
        supervisor.start_until(valkey.ready)
        urls["REDIS_URL"] = valkey.url
    return urls


def _introduce(store: Path, demo: bool) -> None:
    say("Acknowledgement Centre" + (": a demo with simulated radios" if demo else ""))
    say(f"  Web   {_url()}")
    say(f"  SIP   {written(settings.AC_SIP_ADDRESS)}, UDP and TCP")
    if settings.AC_HEP_ADDRESS:
        say(f"  HEP   {written(settings.AC_HEP_ADDRESS)}, UDP and TCP")
    say(f"  Data  {store}")
    with transaction.atomic():  # a password that was never shown is never kept
        if passwords := logins.issue_at_start(demo):
            say("Logins, new at each start:" if demo else "Your first login, shown only now:")
        for name, password in passwords.items():
            say(f"  {name:<10}  password: {password}")
    if not demo:
        say(f"To add or reset a login, run `{_program()} user NAME --role ROLE`.")
    connection.close()


def _serve(supervisor: Supervisor, variables: dict[str, str], demo: bool) -> None:
    def start(table: dict[str, str]) -> None:
        for name, command in table.items():
            supervisor.add(Process(name, partial(start_command, command, variables)))

    start(configured_processes())
    supervisor.start_until(Readiness())
    start(DEMO_PROCESSES if demo else {})
    say(f"Ready. Open {_url()} and press Ctrl-C here to stop.")
    while True:
        supervisor.tend()


def _url() -> str:
    return f"http://{written(reachable(settings.AC_HTTP_ADDRESS))}/"


def _program() -> str:
    return ".venv/bin/ackcentre" if sys.argv[0].endswith("manage.py") else "ackcentre"
