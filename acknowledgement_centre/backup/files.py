"""Writes backups and archives so that a failure never leaves half a file."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from acknowledgement_centre.evidence.chain.atomic_files import replacing
from acknowledgement_centre.evidence.wire.seal import EvidenceError


@contextmanager
def appearing(path: Path) -> Iterator[IO[bytes]]:
    """Yields a draft with the mode 0600."""
    try:
        with replacing(path, ".partial-") as draft:
            yield draft
    except OSError as error:
        raise EvidenceError(f"Cannot write {path}: {error.strerror}.") from None
