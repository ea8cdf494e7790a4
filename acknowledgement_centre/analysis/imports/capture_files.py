"""The captures in an uploaded file, which may be packed, and what each of them holds."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from acknowledgement_centre.analysis.imports.tshark import NotDissected, Tshark
from acknowledgement_centre.analysis.imports.wire.dissections import Dissection
from acknowledgement_centre.analysis.imports.wire.ledger import Fate, Ledger, Understood
from acknowledgement_centre.analysis.imports.wire.messages import Captured, messages
from acknowledgement_centre.analysis.imports.wire.packets import packets
from acknowledgement_centre.analysis.imports.wire.pcap import Damaged, Loss, frames, is_capture
from acknowledgement_centre.analysis.imports.wire.signals import Signal
from tabular import Refused, archives, limits

# Formats that only tshark opens: snoop, Network Monitor, Tektronix K12 and a patched tcpdump's.
_FOREIGN = (b"snoop\0\0\0", b"GMBU", b"RTSS", b"\0\0\2\0\x12\5\0\x10", b"\x34\xcd\xb2\xa1")
_LISTED = 5  # packet numbers in one note


@dataclass(slots=True)
class Capture:
    """The signalling in one file, and the account of all its frames."""

    name: str  # within an archive of several; otherwise empty
    messages: list[Captured] = field(default_factory=list)
    signals: list[Signal] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def place(self, packet: int) -> str:
        return f"packet {packet} of {self.name}" if self.name else f"packet {packet}"


def unpacked(data: bytes, notes: list[str]) -> dict[str, bytes]:
    """The captures in a file, by name; none if it is a table. Raises `Refused`."""
    if data.startswith(archives.GZIP):
        data = archives.gunzip(data)
    members = archives.unzip(data) if data.startswith(archives.ZIP) else {"": data}
    found, others, size = {}, [], 0
    for name, member in sorted((members or {}).items()):
        name = "".join(letter if letter.isprintable() else "?" for letter in name)
        content = archives.gunzip(member) if member.startswith(archives.GZIP) else member
        if (size := size + len(content)) > limits.UNPACKED_BYTES:
            most = limits.UNPACKED_BYTES // limits.MB
            raise Refused(f"The file unpacks to more than {most} MB. Split it.")
        if is_capture(content) or content.startswith(_FOREIGN):
            found[name] = content
        else:
            others.append(name)
    if found and others:
        notes.append(f"Not captures, and left out: {', '.join(others)}.")
    return found


def read(files: Mapping[str, bytes]) -> list[Capture]:
    """Raises `Refused`."""
    tshark, found = Tshark(), []
    for name, data in files.items():
        try:
            data = data if is_capture(data) else tshark.convert(data)
            found.append(_capture(name if len(files) > 1 else "", data, tshark))
        except Damaged as error:
            raise Refused(f"{name or 'The capture'} is damaged. {error}") from None
        except NotDissected as error:
            raise Refused(f"{name or 'The capture'} is not pcap or pcapng, and {error}") from None
    return found


def _capture(name: str, data: bytes, tshark: Tshark) -> Capture:
    unusable: Counter[Loss] = Counter()  # frames that no reader gets to see
    losses: Counter[Loss] = Counter()
    usable, ledger = list(frames(data, unusable)), Ledger()
    capture = Capture(name, messages(packets(usable, losses, ledger), losses, ledger))
    failure = ""
    if left := [frame for frame in usable if ledger.fate(frame.number) is Loss.UNKNOWN]:
        try:
            dissected, capture.signals = tshark.dissect(left)
            capture.messages += _inside(dissected, losses, ledger)
        except NotDissected as error:
            failure = str(error)
    fates = ledger.by_fate(frame.number for frame in usable)
    prefix = f"{name}: " if name else ""
    capture.notes = [prefix + note for note in _account(fates, unusable, losses, failure)]
    return capture


def _inside(dissected: list[Dissection], losses: Counter[Loss], ledger: Ledger) -> list[Captured]:
    """Our own reader's verdict on what tshark unwrapped replaces tshark's."""
    for dissection in dissected:
        ledger.enter(dissection.frames, dissection.fate)
    inner = (packet for dissection in dissected for packet in dissection.packets)
    return messages(inner, losses, ledger)


def _account(
    fates: dict[Fate, list[int]], unusable: Counter[Loss], losses: Counter[Loss], failure: str
) -> Iterator[str]:
    lost = {fate: numbers for fate, numbers in fates.items() if isinstance(fate, Loss)}
    counts = {str(fate): len(fates.get(fate, ())) for fate in Understood}
    counts["not understood"] = unusable.total() + sum(map(len, lost.values()))
    parts = ", ".join(f"{count:,} {fate}" for fate, count in counts.items() if count)
    yield f"Packets: {sum(counts.values()):,}{f', of which {parts}' if parts else ''}."
    for loss, numbers in lost.items():
        listed = ", ".join(map(str, numbers[:_LISTED])) + ", …" * (len(numbers) > _LISTED)
        count = f"{len(numbers):,} (number{'s' * (len(numbers) > 1)} {listed})"
        if failure and loss is Loss.UNKNOWN:
            yield f"Not read: packets left for tshark: {count}. {failure}"
        else:
            yield f"Not read: {loss}: {count}."
    for loss, number in (unusable + Counter({Loss.GAP: losses[Loss.GAP]})).items():
        yield f"Not read: {loss}: {number:,}."
