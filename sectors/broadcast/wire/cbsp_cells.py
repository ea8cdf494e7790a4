"""How CBSP names cells, and its three lists of them (3GPP TS 48.049, 8.2.6, 8.2.10, 8.2.11)."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from sectors.broadcast.wire.errors import Malformed, Unencodable


@dataclass(frozen=True, slots=True)
class CellId:
    """A cell, a location area or a whole BSC. A part that is None matches anything."""

    lac: int | None = None
    ci: int | None = None
    network: str | None = None  # such as "204-21"

    def covers(self, lac: int, ci: int) -> bool:
        return self.lac in (None, lac) and self.ci in (None, ci)


ALL_CELLS = CellId()


@dataclass(frozen=True, slots=True)
class Refusal:
    cell: CellId
    cause: int


@dataclass(frozen=True, slots=True)
class Count:
    """How often a cell has sent a page."""

    cell: CellId
    sent: int
    info: int = 0  # 0 valid, 1 overflowed, 2 undefined

    @property
    def overflowed(self) -> bool:
        return self.info == 1

    @property
    def known(self) -> bool:
        return self.info in (0, 1)


# Whether a discriminator's form has a network, a LAC and a CI.
_FORMS = {
    0: (True, True, True),
    1: (False, True, True),
    2: (False, False, True),
    4: (True, True, False),
    5: (False, True, False),
    6: (False, False, False),
}
_DISCRIMINATORS = {form: number for number, form in _FORMS.items()}
_WHOLE_BSC = 6


def encode_cells(cells: Sequence[CellId]) -> bytes:
    return _shared_discriminator(cells) + b"".join(map(_encode, cells))


def decode_cells(octets: bytes) -> tuple[CellId, ...]:
    if octets and octets[0] & 0xF == _WHOLE_BSC:
        return (ALL_CELLS,)
    return tuple(cell for cell, _ in _entries(octets, 0))


def encode_counts(counts: Sequence[Count]) -> bytes:
    entries = (_encode(c.cell) + c.sent.to_bytes(2) + c.info.to_bytes() for c in counts)
    return _shared_discriminator([count.cell for count in counts]) + b"".join(entries)


def decode_counts(octets: bytes) -> tuple[Count, ...]:
    return tuple(
        Count(cell, int.from_bytes(tail[:2]), tail[2] & 0xF) for cell, tail in _entries(octets, 3)
    )


def encode_refusals(refusals: Sequence[Refusal]) -> bytes:
    return b"".join(
        _discriminator(each.cell).to_bytes() + _encode(each.cell) + each.cause.to_bytes()
        for each in refusals
    )


def decode_refusals(octets: bytes) -> tuple[Refusal, ...]:
    found, at = [], 0
    while at < len(octets):
        kind = octets[at] & 0xF
        end = at + 1 + _size(kind)
        if kind == _WHOLE_BSC and len(octets) - end == 2:
            end += 1  # a filler where the identity would be: no entry is one octet long
        if end >= len(octets):
            raise Malformed("the list ends inside a cell")
        found.append(Refusal(_decode(kind, octets[at + 1 : end]), octets[end]))
        at = end + 1
    return tuple(found)


def _entries(octets: bytes, tail: int) -> list[tuple[CellId, bytes]]:
    if len(octets) <= 1:
        return []
    kind = octets[0] & 0xF
    size = _size(kind)
    if (len(octets) - 1) % (size + tail):
        raise Malformed("the list ends inside a cell")
    return [
        (_decode(kind, octets[at : at + size]), octets[at + size : at + size + tail])
        for at in range(1, len(octets), size + tail)
    ]


def _size(kind: int) -> int:
    if kind not in _FORMS:
        raise Malformed(f"cell discriminator {kind} is reserved")
    network, lac, ci = _FORMS[kind]
    return 3 * network + 2 * lac + 2 * ci


def _discriminator(cell: CellId) -> int:
    form = (cell.network is not None, cell.lac is not None, cell.ci is not None)
    if form not in _DISCRIMINATORS:
        raise Unencodable(f"{cell} has a network and no LAC")
    return _DISCRIMINATORS[form]


def _shared_discriminator(cells: Sequence[CellId]) -> bytes:
    kinds = set(map(_discriminator, cells))
    if len(kinds) != 1:
        raise Unencodable("a list needs at least one cell, and all named in the same way")
    return kinds.pop().to_bytes()


def _encode(cell: CellId) -> bytes:
    numbers = b"".join(n.to_bytes(2) for n in (cell.lac, cell.ci) if n is not None)
    if cell.network is None:
        return numbers
    if not re.fullmatch(r"[0-9a-f]{3}-[0-9a-f]{2,3}", cell.network):
        raise Unencodable(f"a network is written like 204-21; got {cell.network!r}")
    mcc, mnc = cell.network[:3], cell.network[4:].ljust(3, "f")  # 3GPP TS 24.008, 10.5.1.3
    return bytes.fromhex(mcc[1] + mcc[0] + mnc[2] + mcc[2] + mnc[1] + mnc[0]) + numbers


def _decode(kind: int, octets: bytes) -> CellId:
    has_network, has_lac, has_ci = _FORMS[kind]
    network = None
    if has_network:
        d, octets = octets[:3].hex(), octets[3:]
        network = f"{d[1]}{d[0]}{d[3]}-{d[5]}{d[4]}{d[2].strip('f')}"
    lac = int.from_bytes(octets[:2]) if has_lac else None
    return CellId(lac, int.from_bytes(octets[-2:]) if has_ci else None, network)
