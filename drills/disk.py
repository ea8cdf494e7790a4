"""A full disk: a small tmpfs that exists only in the drill's own mount namespace."""

import errno
import os
import shutil
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import CDLL
from pathlib import Path

from drills.outcome import CannotRun
from drills.radios import Radios
from drills.site import Site
from harness.switch import NACK_1

_SIZE = 256 * 2**20
_CLONE_NEWNS = 0x20000  # unshare(2)


@contextmanager
def small_disk(folder: Path) -> Iterator[None]:
    """From here on this thread and its children have their own mounts."""
    if os.geteuid() or CDLL(None).unshare(_CLONE_NEWNS):
        raise CannotRun("needs root with the right to make a mount namespace")
    options = f"size={_SIZE},mode=711"
    for arguments in (["--make-rprivate", "/"], ["-t", "tmpfs", "-o", options, "drill", folder]):
        done = subprocess.run(["mount", *map(str, arguments)], capture_output=True, text=True)
        if done.returncode:
            raise CannotRun(f"cannot mount a tmpfs: {done.stderr.strip()}")
    try:
        yield
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


def fill(site: Site, radios: Radios) -> str:
    if not site.folder.is_mount() or shutil.disk_usage(site.folder).total > _SIZE:
        raise CannotRun(f"{site.folder} is not the drill's own small disk")
    ballast = site.folder / "ballast"
    try:
        with ballast.open("wb", buffering=0) as file:
            for _ in range(_SIZE // 2**16):
                file.write(bytes(2**16))
    except OSError as error:
        if error.errno != errno.ENOSPC:
            raise
    try:
        radios.hear("sip", NACK_1, 20)
        time.sleep(0 if site.short else 10)
    finally:
        ballast.unlink()
    return f"{radios.heard('sip', NACK_1)} NACK-1 while the data folder's disk was full"
