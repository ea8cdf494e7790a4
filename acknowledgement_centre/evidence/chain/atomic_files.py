"""Writes files atomically, so that a failure never leaves half a file."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import IO


@contextmanager
def replacing(path: Path, prefix: str) -> Iterator[IO[bytes]]:
    """Yields a draft with the mode 0600. On return its content and its name are on the disk."""
    with NamedTemporaryFile(dir=path.parent, prefix=prefix, delete=False) as draft:
        try:
            yield draft
            draft.flush()
            os.fsync(draft.fileno())
            Path(draft.name).replace(path)
        finally:
            Path(draft.name).unlink(missing_ok=True)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)
