import subprocess
import sys

from acknowledgement_centre.launcher.supervision.processes import configured_processes


def test_the_list_of_processes_is_importable_without_settings(monkeypatch):
    monkeypatch.delenv("DJANGO_SETTINGS_MODULE", raising=False)
    code = "import acknowledgement_centre.launcher.processes"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_gsup_process_runs_only_with_an_hlr(settings):
    settings.AC_GSUP_ADDRESS = None
    assert "gsup" not in configured_processes()
    settings.AC_GSUP_ADDRESS = ("127.0.0.1", 4222)
    assert configured_processes()["gsup"] == "serve_gsup"
