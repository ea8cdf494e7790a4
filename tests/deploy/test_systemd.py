import re
import subprocess
import sys
from pathlib import Path

from acknowledgement_centre.launcher.supervision.processes import PROCESSES
from harness.centre import CHECKOUT
from tests.support import need

UNITS = CHECKOUT / "deploy" / "systemd"


def test_systemd_accepts_a_unit_for_every_role(tmp_path):
    for unit in UNITS.iterdir():
        text = unit.read_text().replace("/opt/ackcentre/bin", str(Path(sys.executable).parent))
        (tmp_path / unit.name).write_text(text)
    target = tmp_path / "ackcentre.target"
    roles = re.findall(r"^Wants=ackcentre@(\w+)", target.read_text(), re.MULTILINE)
    assert sorted(roles) == sorted(PROCESSES.values())

    services = [
        tmp_path / f"ackcentre@{role}.service" for role in [*roles, "serve_gsup", "serve_hep"]
    ]
    done = subprocess.run(
        [need("systemd-analyze"), "verify", target, *services], capture_output=True, text=True
    )
    # A misspelt key is only a warning, and the machine's own units may have some too.
    assert [line for line in done.stderr.splitlines() if "ackcentre" in line] == []
    assert done.returncode == 0, done.stderr
