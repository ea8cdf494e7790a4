"""Finds the programs of other projects that stand in for a centre's peers."""

import shutil
from unittest import SkipTest

APT_PACKAGES = {
    "node": "nodejs",
    "promtool": "prometheus",
    "sipp": "sip-tester",
}  # where the package is not named after the program


def need(program: str) -> str:
    """The path of a program from apt. If it is missing, the error makes pytest skip the test."""
    if path := shutil.which(program):
        return path
    raise SkipTest(f"needs {program}: apt-get install {APT_PACKAGES.get(program, program)}")
