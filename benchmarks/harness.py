"""Starts a centre to measure."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from harness.centre import Centre


@contextmanager
def running_centre(**env: str) -> Iterator[Centre]:
    with tempfile.TemporaryDirectory(prefix="ackcentre-bench-") as folder:
        centre = Centre(Path(folder) / "data", env=env)
        try:
            yield centre.start()
        finally:
            centre.stop()
