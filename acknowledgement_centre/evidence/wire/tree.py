"""A seal's Merkle tree (RFC 9162, 2.1), which proves one message without showing another."""

import struct
from collections.abc import Sequence
from hashlib import sha256

ENTRY = struct.Struct(">q32s")  # a message's id and digest


class Tree:
    def __init__(self, leaves: list[bytes]) -> None:
        """`leaves` are hashes already, and there is at least one."""
        self._levels = [level := leaves]
        while len(level) > 1:
            pairs = zip(level[::2], level[1::2], strict=False)
            odd = level[-1:] if len(level) % 2 else []
            level = [sha256(b"\1" + left + right).digest() for left, right in pairs] + odd
            self._levels.append(level)
        self.root = level[0]

    def path(self, index: int) -> list[bytes]:
        siblings = ((level, (index >> height) ^ 1) for height, level in enumerate(self._levels))
        return [level[at] for level, at in siblings if at < len(level)]


def blinding(salt: bytes, message_id: int) -> bytes:
    """A secret value for each leaf.

    Without it, a hash in a proof would confirm a guess at the neighbouring message.
    """
    return sha256(salt + message_id.to_bytes(8, signed=True)).digest()


def leaf(blind: bytes, digest: bytes) -> bytes:
    return sha256(b"\0" + blind + digest).digest()


def tree_of(salt: bytes, entries: bytes) -> Tree:
    return Tree([leaf(blinding(salt, pk), digest) for pk, digest in ENTRY.iter_unpack(entries)])


def root_from(node: bytes, index: int, count: int, path: Sequence[bytes]) -> bytes | None:
    """Where a proof leads, or None if it does not fit a tree of `count` leaves."""
    if not 0 <= index < count:
        return None
    rest = list(path)
    while count > 1:
        if index ^ 1 < count:
            if not rest or len(sibling := rest.pop(0)) != 32:
                return None
            node = sha256(b"\1" + (sibling + node if index % 2 else node + sibling)).digest()
        index, count = index // 2, (count + 1) // 2
    return None if rest else node
