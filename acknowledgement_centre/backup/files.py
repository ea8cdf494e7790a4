"""Files that appear whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import IO

from acknowledgement_centre.confirmations.wire.chain.seal import EvidenceError


@contextmanager
def appearing(path: Path) -> Iterator[IO[bytes]]:
    """Yields a draft with the mode 0600, which takes the name once it is on the disk."""
    try:
        with NamedTemporaryFile(dir=path.parent, prefix=".partial-", delete=False) as draft:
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
    except OSError as error:
        raise EvidenceError(f"Cannot write {path}: {error.strerror}.") from None
