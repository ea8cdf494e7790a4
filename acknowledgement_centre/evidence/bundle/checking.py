"""Verifies a bundle that may come from anyone. Nothing is unpacked to disk."""

import json
import os
import zlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from hashlib import file_digest, sha256
from itertools import zip_longest
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from acknowledgement_centre.evidence.bundle import layout
from acknowledgement_centre.evidence.wire import record, seal, tree
from acknowledgement_centre.evidence.wire.seal import EvidenceError, Statement

_LARGEST_READ = 2 << 20
_BAD_ZIP = (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, *seal.MALFORMED)


@dataclass(frozen=True, slots=True)
class Verified:
    created_at: str
    key: str
    messages: int
    seals: int
    attachments: list[str]
    format: str = layout.FORMAT
    digests: dict[str, str] = field(default_factory=dict)  # of each file, as the manifest signs it


class _Sips:
    """Limits the size of each read.

    `ZipFile` reads the whole directory in one piece, so this bounds the number of entries.
    """

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.seek, self.tell, self.seekable = file.seek, file.tell, file.seekable

    def read(self, size: int = -1) -> bytes:
        if size > _LARGEST_READ:
            raise EvidenceError("The zip's directory is larger than that of any bundle.")
        return self._file.read(size if size >= 0 else _LARGEST_READ)


def verify(file: IO[bytes], trusted: Collection[str]) -> Verified:
    """Raises EvidenceError, which names the first message or file at fault."""
    try:
        if file.seek(0, os.SEEK_END) > 2 * layout.MAX_OCTETS:
            raise EvidenceError("The file is larger than any bundle.")
        with ZipFile(_Sips(file)) as archive:
            _check_limits(archive)
            manifest = _manifest(archive, trusted)
            _check_names(archive, manifest["files"])
            seals = _seals(archive, trusted)
            _check_messages(archive, manifest["messages"], seals)
            for name, digest in manifest["files"].items():
                with archive.open(name) as member:
                    if file_digest(member, "sha256").hexdigest() != digest:  # type: ignore[call-overload]
                        raise EvidenceError(f"The file {name!r} was changed.")
            attached = [name for name in manifest["files"] if name.startswith("attachments/")]
            count = len(manifest["messages"])
            made, listed = (manifest["created_at"], manifest["key"]), manifest["files"]
            return Verified(*made, count, len(seals), attached, manifest["format"], listed)
    except _BAD_ZIP as error:
        raise EvidenceError(f"This is not a readable bundle: {str(error)!r:.200}.") from None


def read(file: IO[bytes], verified: Verified, name: str) -> bytes:
    """One file of a bundle that has been verified. Its digest is checked again."""
    if name not in verified.digests:
        raise EvidenceError(f"The bundle has no file {name!r:.200}.")
    try:
        with ZipFile(_Sips(file)) as archive, archive.open(name) as member:
            if archive.getinfo(name).file_size > layout.MAX_GROUNDS:
                raise EvidenceError(f"The file {name!r} is larger than a centre writes it.")
            content = b"".join(iter(lambda: member.read(_LARGEST_READ // 2), b""))
    except _BAD_ZIP as error:
        raise EvidenceError(f"This is not a readable bundle: {str(error)!r:.200}.") from None
    if sha256(content).hexdigest() != verified.digests[name]:
        raise EvidenceError(f"The file {name!r} was changed.")
    return content


def _check_limits(archive: ZipFile) -> None:
    """Checks the stated sizes.

    That is enough, because `ZipFile` never unpacks more than is stated.
    """
    members = archive.infolist()
    if len(members) > layout.MAX_FILES:
        raise EvidenceError(f"The zip holds more than {layout.MAX_FILES:,} files.")
    if sum(member.file_size for member in members) > layout.MAX_OCTETS:
        raise EvidenceError("The zip unpacks to more than 1 GiB.")
    seen = set()
    for member in members:
        if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) or member.flag_bits & 1:
            raise EvidenceError(f"The file {member.filename!r} is encrypted or oddly compressed.")
        if member.filename in seen:
            raise EvidenceError(f"The file {member.filename!r} is in the zip twice.")
        seen.add(member.filename)


def _manifest(archive: ZipFile, trusted: Collection[str]) -> dict[str, Any]:
    if missing := {layout.MANIFEST, layout.SIGNATURE} - set(archive.namelist()):
        raise EvidenceError(f"This is not a bundle: it has no {min(missing)}.")
    with archive.open(layout.MANIFEST) as first, archive.open(layout.SIGNATURE) as second:
        signed, signature = first.read(layout.MAX_LINE + 1), second.read(65)
    if len(signed) > layout.MAX_LINE or _too_intricate(signed, 2 * layout.MAX_MESSAGES):
        raise EvidenceError("The manifest is larger than that of any bundle.")
    manifest: dict[str, Any] = json.loads(signed)
    seal.check_signature(signed, signature, manifest["key"], trusted, "The manifest")
    if manifest["format"] not in (layout.FORMAT, layout.GROUNDS_FORMAT):
        raise EvidenceError(
            f"The bundle is not in the format {layout.FORMAT} or {layout.GROUNDS_FORMAT}."
        )
    return manifest


def _check_names(archive: ZipFile, listed: Collection[str]) -> None:
    present = {member.filename for member in archive.infolist() if not member.is_dir()}
    if added := present - {*listed, layout.MANIFEST, layout.SIGNATURE}:
        raise EvidenceError(f"The file {min(added)!r} was inserted.")
    if missing := set(listed) - present:
        raise EvidenceError(f"The file {min(missing)!r} was removed.")


def _seals(archive: ZipFile, trusted: Collection[str]) -> dict[int, Statement]:
    seals = {}
    for where, line in _lines(archive, layout.SEALS):
        statement = seal.SignedSeal.from_json(line, where).check(trusted)
        if statement.number in seals:
            raise EvidenceError(f"{statement.name} is in the bundle twice.")
        seals[statement.number] = statement
    return seals


def _check_messages(archive: ZipFile, ids: list[int], seals: dict[int, Statement]) -> None:
    for expected, entry in zip_longest(ids, _lines(archive, layout.MESSAGES)):
        if entry is None:
            raise EvidenceError(f"Message {expected} was removed.")
        where, line = entry
        try:
            parsed = json.loads(line)
            message, proof = record.from_json(parsed["message"]), parsed["proof"]
            if (pk := message["id"]) != expected:
                if pk in ids and expected is not None and pk > expected:
                    raise EvidenceError(f"Message {expected} was removed or moved.")
                raise EvidenceError(f"Message {pk} was inserted.")
            if not (sealed := seals.get(proof["seal"])):
                raise EvidenceError(f"The seal of message {pk} was removed.")
            leaf = tree.leaf(bytes.fromhex(proof["blinding"]), record.digest(message))
            path = [bytes.fromhex(node) for node in proof["path"]]
            root = tree.root_from(leaf, proof["index"], sealed.count, path)
        except seal.MALFORMED:
            raise EvidenceError(f"{where}, in place of message {expected}, is malformed.") from None
        if root != bytes.fromhex(sealed.root):
            raise EvidenceError(f"Message {pk} was changed since seal {sealed.number}.")


def _lines(archive: ZipFile, name: str) -> Iterator[tuple[str, bytes]]:
    with archive.open(name) as member:
        for number, line in enumerate(iter(lambda: member.readline(layout.MAX_LINE + 1), b""), 1):
            if len(line) > layout.MAX_LINE or _too_intricate(line, 100_000):
                raise EvidenceError(f"{name}, line {number}, is too long.")
            yield f"{name}, line {number}", line


def _too_intricate(document: bytes, most_values: int) -> bool:
    """Guards memory: parsed JSON can take thirty times the size of its text."""
    return document.count(b",") > most_values
