import re
from functools import partial

import pytest

from ac_core.processes.children import spawn
from acknowledgement_centre.launcher.errors import CannotStart
from acknowledgement_centre.launcher.supervision import supervisor
from acknowledgement_centre.launcher.supervision.supervisor import Process, Supervisor
from tests.support import wait_for


def test_a_start_gives_up_on_a_process_that_keeps_failing_after_ever_longer_waits(capsys):
    watcher = Supervisor()
    watcher.add(Process("broken", partial(spawn, ["false"])))
    with pytest.raises(CannotStart, match="broken"):
        watcher.start_until(lambda: False)
    assert re.findall(r"again in (\S+) s", capsys.readouterr().out) == ["0.1", "0.2", "0.4"]


def test_a_process_that_ignores_the_request_to_stop_is_killed(tmp_path, monkeypatch):
    monkeypatch.setattr(supervisor, "STOP_PATIENCE", 0.1)
    script = "trap '' TERM; touch deaf; exec sleep 600"
    deaf = Process("deaf", partial(spawn, ["sh", "-c", script], cwd=tmp_path))
    watcher = Supervisor()
    watcher.add(deaf)
    wait_for((tmp_path / "deaf").exists)
    watcher.stop()
    assert deaf.child.returncode == -9
