"""The data folder: who runs on it, its secret key, and how commands find the instance."""

import fcntl
import json
import os
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from acknowledgement_centre.environment import INSTANCE_FILE
from acknowledgement_centre.launcher.embedded.scratch import remove_abandoned, scratch_folder
from acknowledgement_centre.launcher.errors import CannotStart

LOCK_FILE = "up.lock"  # holds the process id of `up`, then the path of its scratch folder


@contextmanager
def claimed(folder: Path) -> Iterator[Path]:
    """Locks the data folder for this instance, and yields a scratch folder to go with it."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    with open(folder / LOCK_FILE, "a+", opener=_privately) as lock:
        won = _lock(lock)
        lock.seek(0)
        pid, _, old_scratch = lock.read().partition("\n")
        if not won:
            raise CannotStart(
                f"A centre is already running on {folder} (process {pid}). "
                "Stop it, or set another AC_DATA_DIR."
            )
        remove_abandoned(Path(old_scratch.strip()))
        with scratch_folder() as scratch:
            lock.truncate(0)
            print(os.getpid(), scratch, sep="\n", file=lock, flush=True)
            yield scratch


@contextmanager
def published(folder: Path, variables: dict[str, str]) -> Iterator[None]:
    """Lets commands read our variables. The lock on the file tells them that we are alive."""
    path = folder / INSTANCE_FILE
    with _replacing(path, json.dumps(variables, indent=2)):
        try:
            yield
        finally:
            path.unlink(missing_ok=True)


def secret_key(store: Path) -> str:
    path = store / "secret_key"
    if path.exists() and (key := path.read_text().strip()):
        return key
    key = secrets.token_urlsafe(50)
    with _replacing(path, key):
        return key


@contextmanager
def _replacing(path: Path, text: str) -> Iterator[None]:
    """The file appears whole, private and already locked."""
    draft = path.with_suffix(".new")
    with open(draft, "w", opener=_privately) as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        print(text, file=file, flush=True)
        os.fsync(file.fileno())
        draft.replace(path)
        yield


def _lock(file: TextIO) -> bool:
    for _ in range(10):  # an instance that was just killed needs a moment to let go
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            time.sleep(0.05)
        else:
            return True
    return False


def _privately(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_NOFOLLOW, 0o600)
