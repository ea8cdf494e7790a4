import os
import pwd
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from acknowledgement_centre.launcher.embedded.scratch import open_to_all, scratch_folder
from harness.centre import CHECKOUT, ask_each

NOT_NEEDED = shutil.ignore_patterns("playwright", "mypy", "site-packages", ".*", "*.a")


def python(*arguments):
    subprocess.run([sys.executable, "-m", *map(str, arguments)], check=True)


def test_the_wheel_gives_a_command_that_serves_pages_outside_the_checkout(start_centre, tmp_path):
    python("build", "--wheel", "--no-isolation", "--outdir", tmp_path, CHECKOUT)
    (wheel,) = tmp_path.glob("*.whl")
    target = tmp_path / "installed"
    python("pip", "install", "--no-deps", "--no-index", "--target", target, wheel)
    (target / "acknowledgement_centre/shipped/static/proof.txt").write_text("from the wheel")

    centre = start_centre(
        program=[str(target / "bin/ackcentre")], env={"PYTHONPATH": str(target)}, cwd=tmp_path
    )
    assert centre.request("/static/proof.txt") == (200, "from the wheel")
    status, login = centre.request("/login/")
    assert status == 200
    styles = re.findall(r'href="(/static/[^"]+\.css)"', login)
    assert {centre.request(path)[0] for path in styles} == {200}


def within_reach(folder, copy):
    """The folder, or a copy where it lies under a closed one such as /root."""
    if open_to_all(folder):
        return folder
    linking = folder.stat().st_dev == copy.parent.stat().st_dev
    how = os.link if linking else shutil.copy
    return shutil.copytree(folder, copy, ignore=NOT_NEEDED, symlinks=True, copy_function=how)


def as_nobody(home):
    account = pwd.getpwnam("nobody")
    (home / "data").mkdir()
    os.chown(home / "data", account.pw_uid, account.pw_gid)
    base = within_reach(Path(sys.base_prefix), home / "python")
    packages = within_reach(Path(sysconfig.get_path("purelib")), home / "packages")
    project = within_reach(CHECKOUT, home / "project")
    interpreter = base / "bin" / f"python{sysconfig.get_python_version()}"
    return {
        "program": [str(interpreter), str(project / "manage.py")],
        "env": {
            "AC_DATA_DIR": str(home / "data"),
            "HOME": str(home / "data"),
            "LD_LIBRARY_PATH": str(base / "lib"),
            "PYTHONPATH": str(packages),
        },
        "user": account.pw_uid,
        "group": account.pw_gid,
        "extra_groups": [],
        "cwd": "/",
    }


def test_an_ordinary_user_can_run_everything(start_centre):
    with scratch_folder() as home:
        centre = start_centre(**(as_nobody(home) if os.geteuid() == 0 else {}))
        assert centre.healthy()
        (owner,) = set(ask_each(centre.family(), lambda process: process.uids().effective))
        assert owner != 0
        assert centre.stop() == 0
