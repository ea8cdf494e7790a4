"""Backups and archives appear whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from acknowledgement_centre.confirmations.chain.files import replacing
from acknowledgement_centre.confirmations.wire.chain.seal import EvidenceError


@contextmanager
def appearing(path: Path) -> Iterator[IO[bytes]]:
    """Yields a draft with the mode 0600. On return the file's name is on the disk too."""
    try:
        with replacing(path, ".partial-") as draft:
            yield draft
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
    except OSError as error:
        raise EvidenceError(f"Cannot write {path}: {error.strerror}.") from None
