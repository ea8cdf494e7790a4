"""The processes that `up` runs, besides the embedded servers."""

import os
import sys
from pathlib import Path

from django.conf import settings

import acknowledgement_centre
from ac_core.processes.children import Child, spawn

# Name, and command. A feature with a process of its own adds a line.
PROCESSES = {
    "web": "serve_web",
    "sip": "serve_sip",
    "interpreter": "interpret",
    "worker": "serve_tasks",
    "cbsp": "serve_cbsp",
}
# Started once the centre is healthy.
DEMO_PROCESSES = {
    "simulator": "simulate_trains",
    "controllers": "simulate_controllers",
}


def configured_processes() -> dict[str, str]:
    """The usual processes, and those that a setting asks for.

    This is a function because benchmarks import this module without settings.
    """
    optional = {"gsup": settings.AC_GSUP_ADDRESS, "hep": settings.AC_HEP_ADDRESS}
    return PROCESSES | {name: f"serve_{name}" for name, address in optional.items() if address}


def start_command(command: str, variables: dict[str, str]) -> Child:
    """Runs this very copy of the project, whatever the current folder holds."""
    search = [str(Path(acknowledgement_centre.__file__).parents[1]), os.environ.get("PYTHONPATH")]
    return spawn(
        [sys.executable, "-P", "-u", "-m", "acknowledgement_centre", *command.split()],
        env={**os.environ, **variables, "PYTHONPATH": os.pathsep.join(filter(None, search))},
    )
