"""A period's positions by subject and by place: the leaves of its tree."""

import json
import zlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import sha256
from typing import Any, Self

from acknowledgement_centre.evidence.models import PositionList
from acknowledgement_centre.evidence.wire import positions, trie
from acknowledgement_centre.evidence.wire.seal import MALFORMED, EvidenceError


@dataclass(frozen=True, slots=True)
class PeriodIndex:
    salt: bytes
    subjects: dict[int, bytes]  # the digest for each key
    visitors: dict[tuple[int, str], list[str]]  # by slot and place

    @classmethod
    def of(cls, salt: bytes, rows: Iterable[bytes]) -> Self:
        commitments: dict[tuple[int, str], list[bytes]] = defaultdict(list)
        visitors: dict[tuple[int, str], set[str]] = defaultdict(set)
        for row in rows:
            at = positions.HEAD.unpack_from(row)[1]
            slot, (subject, places) = positions.slot_of(at), positions.subject_and_places(row)
            commitments[slot, subject].append(positions.commitment(at, blinded(salt, row)))
            for place in places:
                visitors[slot, place].add(subject)
        digests = {
            positions.subject_key(*of): positions.subject_digest(each)
            for of, each in commitments.items()
        }
        return cls(salt, digests, {at: sorted(subjects) for at, subjects in visitors.items()})

    @classmethod
    def stored(cls, seal: int, salt: bytes) -> Self:
        """Not verified: compare its root with the seal's."""
        try:
            content = PositionList.objects.get(seal=seal).content
            subjects, visitors = json.loads(zlib.decompress(content))
            digests = {int(key, 16): bytes.fromhex(digest) for key, digest in subjects}
            return cls(salt, digests, {(slot, place): names for slot, place, names in visitors})
        except (*MALFORMED, zlib.error, PositionList.DoesNotExist):
            raise EvidenceError(
                f"The index of record seal {seal} was removed or changed."
            ) from None

    def store(self, seal: int) -> None:
        subjects = [(f"{key:x}", digest.hex()) for key, digest in self.subjects.items()]
        visitors = [(*at, names) for at, names in self.visitors.items()]
        packed = zlib.compress(json.dumps([subjects, visitors]).encode(), 1)
        PositionList.objects.create(seal=seal, content=packed)

    def visits(self) -> dict[int, dict[str, Any]]:
        """The content of each leaf that is a place."""
        found = {}
        for (slot, place), subjects in self.visitors.items():
            key = positions.place_key(slot, place)
            blinding = sha256(self.salt + key.to_bytes(16)).hexdigest()
            found[key] = {"blinding": blinding, "place": place, "subjects": subjects}
        return found

    def tree(self) -> trie.Trie:
        places = {key: positions.visits_digest(content) for key, content in self.visits().items()}
        return trie.Trie(self.salt, self.subjects | places, positions.HIDDEN_BITS)


def blinding(salt: bytes, row: bytes) -> bytes:
    return sha256(salt + row[4:12]).digest()


def blinded(salt: bytes, row: bytes) -> bytes:
    return sha256(blinding(salt, row) + row).digest()
