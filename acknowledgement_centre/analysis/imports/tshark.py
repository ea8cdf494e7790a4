"""Runs tshark on the frames that our own reader leaves, within limits of time and output."""

import shutil
import subprocess
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import iterparse

from acknowledgement_centre.analysis.imports.wire import dissections, signals
from acknowledgement_centre.analysis.imports.wire.dissections import Dissection
from acknowledgement_centre.analysis.imports.wire.pcap import Frame, pcapng
from acknowledgement_centre.analysis.imports.wire.signals import Signal
from tabular import limits

SECONDS = 120.0  # for one import, however many captures it holds
OUTPUT_BYTES = 500 * limits.MB

_SPLIT = "Split the capture with editcap -c, and import the parts."
_OPTIONS = (
    *("--disable-protocol", "sip"),  # so that SIP-I is not found again as ISUP
    *("-o", "sctp.reassembly:TRUE"),
    *("-o", "sctp.tsn_analysis:FALSE"),  # it would skip a chunk whose number it has seen
    *("-o", "iua.use_gsm_sapi_values:FALSE"),  # it would take ISDN's Q.931 for Abis
)


class NotDissected(Exception):
    """tshark gave no result. The message says why, and what to do."""


class Tshark:
    """Its runs share one allowance of time."""

    def __init__(self) -> None:
        self._seconds = SECONDS

    def dissect(self, frames: Sequence[Frame]) -> tuple[list[Dissection], list[Signal]]:
        """Raises `NotDissected`."""
        fields = (part for name in dissections.FIELDS for part in ("-e", name))
        try:
            with (
                self._output(pcapng(frames), *_OPTIONS, "-T", "fields", *fields) as path,
                path.open(errors="replace", newline="\n") as lines,
            ):
                found = list(dissections.dissections(lines, frames))
            if not any(dissection.has_content for dissection in found):
                return found, []
            with self._output(pcapng(frames), *_OPTIONS, "-Y", signals.FILTER, "-Tpdml") as path:
                return found, list(signals.signals(_packets(path), frames))
        except (ValueError, LookupError, ParseError):
            raise NotDissected("tshark's output has an unknown form; 4.0 is known.") from None

    def convert(self, capture: bytes) -> bytes:
        """Another program's capture as pcapng. Raises `NotDissected`."""
        with self._output([capture], "-F", "pcapng", "-w", "-") as path:
            return path.read_bytes()

    @contextmanager
    def _output(self, capture: Iterable[bytes], *arguments: str) -> Iterator[Path]:
        if not (program := shutil.which("tshark")):
            raise NotDissected(
                "tshark is not installed. Run apt-get install tshark, and try again."
            )
        try:
            with TemporaryDirectory(prefix="ackcentre-capture-") as name:
                folder = Path(name)
                with (folder / "capture").open("wb") as file:
                    file.writelines(capture)
                self._run([program, "-n", "-r", "capture", *arguments], folder)
                yield folder / "output"
        except OSError as error:
            raise NotDissected(f"tshark could not be run: {error.strerror}.") from None

    def _run(self, command: list[str], folder: Path) -> None:
        # In an empty home, tshark finds no preferences, keys or plug-ins of the user's.
        environment = dict.fromkeys(("HOME", "TMPDIR", "WIRESHARK_CONFIG_DIR"), str(folder))
        output, started = folder / "output", time.monotonic()
        with (
            output.open("wb") as file,
            subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=file,
                stderr=subprocess.DEVNULL,
                cwd=folder,
                env=environment,
            ) as process,
        ):
            try:
                while process.returncode is None:
                    if time.monotonic() - started >= self._seconds:
                        raise NotDissected(f"tshark needed more than {SECONDS:g} s. {_SPLIT}")
                    with suppress(subprocess.TimeoutExpired):
                        process.wait(0.1)
                    if output.stat().st_size > OUTPUT_BYTES:
                        raise NotDissected(f"tshark had too much to say. {_SPLIT}")
            finally:
                process.kill()
                self._seconds -= time.monotonic() - started
        if process.returncode:
            status = process.returncode
            raise NotDissected(f"tshark ended with status {status}. Open the file in Wireshark.")


def _packets(pdml: Path) -> Iterator[Element]:
    with pdml.open(encoding="utf-8", errors="replace") as text:
        for _, element in iterparse(text):
            if element.tag == "packet":
                yield element
                element.clear()
