"""The four eREC fields of a confirmation (FIS for Confirmation of High Priority Calls, 5.2, 7).

The FIS gives their widths only. Tag, byte order, bit positions and value names have no source
that we could read, so they are a `Layout` that the operator can change and confirm.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import lru_cache
from typing import Literal, Self

WIDTHS = {"sectors": 9, "method": 3, "validation": 2, "joined": 1}
_TAKEN_TAGS = {2, 3, 5, 6}


class BadLayout(ValueError):
    """The operator's layout cannot be used."""


@dataclass(frozen=True, slots=True)
class Erec:
    sectors: tuple[int, ...]  # identities 1-9, ascending
    method: int
    validation: int
    joined: bool


@dataclass(frozen=True, slots=True)
class Layout:
    """Where the fields sit in one word. Each `_bit` is the lowest bit of its field."""

    tag: int = 4
    length: int = 2
    byte_order: Literal["big", "little"] = "big"
    sectors_bit: int = 7
    sectors_order: Literal["descending", "ascending"] = "descending"  # from the highest bit
    method_bit: int = 4
    validation_bit: int = 2
    joined_bit: int = 1
    method_names: Mapping[str, str] = field(
        default_factory=lambda: {"0": "None", "1": "By hand", "2": "Balise", "3": "USSD"}
    )
    validation_names: Mapping[str, str] = field(
        default_factory=lambda: {"0": "Not validated", "1": "Validated", "2": "Validation failed"}
    )
    confirmed: bool = False

    def __post_init__(self) -> None:
        self._require("tag", type(self.tag) is int and 0 < self.tag < 256, "1 to 255")
        self._require("tag", self.tag not in _TAKEN_TAGS, "a tag other than 2, 3, 5 and 6")
        self._require("length", type(self.length) is int and 2 <= self.length <= 8, "2 to 8")
        self._require("byte_order", self.byte_order in ("big", "little"), '"big" or "little"')
        known_order = self.sectors_order in ("descending", "ascending")
        self._require("sectors_order", known_order, '"descending" or "ascending"')
        self._require("confirmed", type(self.confirmed) is bool, "true or false")
        for key in ("method_names", "validation_names"):
            names = getattr(self, key)
            worded = isinstance(names, Mapping) and all(type(n) is str for n in names.values())
            self._require(key, worded, 'an object such as {"1": "Balise"}')
        used = 0
        for name, width in WIDTHS.items():
            bit, highest = getattr(self, f"{name}_bit"), self.length * 8 - width
            self._require(
                f"{name}_bit", type(bit) is int and 0 <= bit <= highest, f"0 to {highest}"
            )
            mask = ((1 << width) - 1) << bit
            self._require(f"{name}_bit", not used & mask, "clear of the other fields")
            used |= mask

    def _require(self, key: str, holds: bool, expected: str) -> None:
        if not holds:
            raise BadLayout(f"{key} must be {expected}; got {getattr(self, key)!r}")

    @classmethod
    def parse(cls, text: str) -> Self:
        """Reads a JSON object that names only what differs from the default."""
        try:
            changes = json.loads(text or "{}")
        except ValueError as error:
            raise BadLayout(f"not JSON: {error}") from None
        if not isinstance(changes, dict):
            raise BadLayout('expected a JSON object such as {"tag": 4}')
        keys = [entry.name for entry in fields(cls)]
        if unknown := sorted(changes.keys() - set(keys)):
            raise BadLayout(f"unknown key {unknown[0]!r}; the keys are {', '.join(keys)}")
        return cls(**changes)

    def decode(self, content: bytes) -> Erec:
        word = int.from_bytes(content, self.byte_order)
        return _erec(
            word >> self.sectors_bit & 0x1FF,
            self.sectors_order,
            word >> self.method_bit & 0b111,
            word >> self.validation_bit & 0b11,
            word >> self.joined_bit & 1,
        )

    def encode(self, erec: Erec) -> bytes:
        word = sum(_bit(n, self.sectors_order) for n in set(erec.sectors)) << self.sectors_bit
        word |= erec.method << self.method_bit | erec.validation << self.validation_bit
        word |= erec.joined << self.joined_bit
        return word.to_bytes(self.length, self.byte_order)


def _bit(identity: int, order: str) -> int:
    return 1 << (identity - 1 if order == "descending" else 9 - identity)


@lru_cache(4096)  # most radios of a network say one of a few things
def _erec(sectors: int, order: str, method: int, validation: int, joined: int) -> Erec:
    identities = tuple(n for n in range(1, 10) if sectors & _bit(n, order))
    return Erec(identities, method, validation, bool(joined))


DEFAULT_LAYOUT = Layout()
