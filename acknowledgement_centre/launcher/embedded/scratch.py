"""A short, private folder for sockets, whatever the data folder is called."""

import fcntl
import os
import re
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

PREFIX = "ackcentre-run-"
# A socket's path holds 107 bytes, and goes unquoted into URLs and server settings.
SHORT_AND_PLAIN = re.compile(r"[A-Za-z0-9_./-]{1,50}")


def open_to_all(folder: Path) -> bool:
    """Whether every account may pass through this folder and its parents."""
    real = folder.resolve()
    return all(part.stat().st_mode & stat.S_IXOTH for part in (real, *real.parents))


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Others may pass through the folder itself; what is private goes into 0700 subfolders."""
    parent = Path(tempfile.gettempdir())
    if not (SHORT_AND_PLAIN.fullmatch(str(parent)) and open_to_all(parent)):
        parent = Path("/tmp")
    folder = Path(tempfile.mkdtemp(prefix=PREFIX, dir=parent))
    handle = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(handle, fcntl.LOCK_EX)  # systemd-tmpfiles leaves a locked folder alone
        folder.chmod(0o711)
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        os.close(handle)


def remove_abandoned(folder: Path) -> None:
    """Removes the scratch folder of an instance that was killed, unless it is still in use."""
    if not folder.name.startswith(PREFIX):
        return
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY | os.O_NOFOLLOW)
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if os.fstat(handle).st_uid == os.geteuid():
                shutil.rmtree(folder)
        finally:
            os.close(handle)
