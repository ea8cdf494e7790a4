"""A Merkle tree over the bits of its keys. It proves all that a range of keys holds.

Empty branches are blinded like full ones, so a proof does not show what lies beside the range.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping
from hashlib import sha256
from typing import Any

BITS = 128
Ranges = list[tuple[int, int]]  # of keys, each with both of its ends; in order, and apart


def in_order(ranges: Iterable[tuple[int, int]]) -> Ranges:
    joined: Ranges = []
    for low, high in sorted(ranges):
        if joined and low <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(high, joined[-1][1])
        else:
            joined.append((low, high))
    return joined


class Trie:
    def __init__(self, salt: bytes, digests: Mapping[int, bytes], hidden: int) -> None:
        """A branch with one key ends early, but not within the first `hidden` bits."""
        self._salt, self._digests, self._keys = salt, digests, sorted(digests)
        self._widest_leaf = BITS - hidden

    def root(self) -> bytes:
        return self._hash(0, BITS, 0, len(self._keys))

    def proof(self, ranges: Ranges, content: Callable[[int], Any]) -> Any:
        """The tree, with each branch outside the ranges cut down to its hash."""

        def cut(low: int, width: int, start: int, end: int) -> Any:
            if not _touches(ranges, low, width):
                return self._hash(low, width, start, end).hex()
            if start == end:
                return {"empty": self._blinding(low, width).hex()}
            if end - start == 1 and width <= self._widest_leaf:
                key = self._keys[start]
                if _touches(ranges, key, 0):
                    return {"key": f"{key:032x}", "content": content(key)}
                return {"key": f"{key:032x}", "digest": self._digests[key].hex()}
            middle = low + (1 << width - 1)
            split = bisect_left(self._keys, middle, start, end)
            return [cut(low, width - 1, start, split), cut(middle, width - 1, split, end)]

        return cut(0, BITS, 0, len(self._keys))

    def _hash(self, low: int, width: int, start: int, end: int) -> bytes:
        if start == end:
            return sha256(b"\2" + self._blinding(low, width)).digest()
        if end - start == 1 and width <= self._widest_leaf:
            return _leaf(self._keys[start], self._digests[self._keys[start]])
        middle = low + (1 << width - 1)
        split = bisect_left(self._keys, middle, start, end)
        left = self._hash(low, width - 1, start, split)
        return sha256(b"\1" + left + self._hash(middle, width - 1, split, end)).digest()

    def _blinding(self, low: int, width: int) -> bytes:
        return sha256(self._salt + (low << 8 | width).to_bytes(17)).digest()


def root_from(proof: Any, ranges: Ranges, digest_of: Callable[[int, Any], bytes]) -> bytes:
    """Where a proof leads. `digest_of` is called with the content of each key in the ranges.

    Raises ValueError if the proof hides a part of the ranges.
    """

    def walk(node: Any, low: int, width: int) -> bytes:
        if isinstance(node, str):
            if _touches(ranges, low, width):
                raise ValueError("a branch is left out")
            return octets(node)
        if isinstance(node, list):
            left, right = node
            middle = low + (1 << width - 1)
            both = walk(left, low, width - 1) + walk(right, middle, width - 1)
            return sha256(b"\1" + both).digest()
        if "empty" in node:
            return sha256(b"\2" + octets(node["empty"])).digest()
        key = int(node["key"], 16)
        if key >> width != low >> width:
            raise ValueError("a key is out of place")
        wanted = _touches(ranges, key, 0)
        return _leaf(key, digest_of(key, node["content"]) if wanted else octets(node["digest"]))

    return walk(proof, 0, BITS)


def octets(digits: str) -> bytes:
    if len(found := bytes.fromhex(digits)) != 32:
        raise ValueError("not a hash")
    return found


def _leaf(key: int, digest: bytes) -> bytes:
    return sha256(b"\0" + key.to_bytes(16) + digest).digest()


def _touches(ranges: Ranges, low: int, width: int) -> bool:
    before = bisect_left(ranges, (low + (1 << width),))
    return before > 0 and ranges[before - 1][1] >= low
