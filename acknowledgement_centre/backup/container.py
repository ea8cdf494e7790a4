"""The backup file: a zip of a manifest, a dump and the public keys."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from acknowledgement_centre.evidence.wire.seal import MALFORMED, EvidenceError, SignedSeal

FORMAT = "ackcentre-backup/1"
MANIFEST, DUMP, PUBLIC_KEYS = "manifest.json", "database.dump", "public-keys.pem"
_LARGEST_MANIFEST = 1 << 20
_DAMAGED = (*MALFORMED, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError)


@dataclass(frozen=True, slots=True)
class Manifest:
    created_at: str
    schema: str
    migrations: list[str]  # as app.name
    demo: bool
    messages: int
    keys: list[str]
    seal: str  # the latest, as exported; empty before the first
    sha256: str  # of the dump
    format: str = FORMAT
    record_seal: dict[str, str] | None = None  # the latest; the first release made none

    @property
    def last_seal(self) -> SignedSeal | None:
        where = "The backup's seal"
        return SignedSeal.from_json(self.seal.encode(), where) if self.seal else None


def copy(source: IO[bytes], target: IO[bytes]) -> str:
    """Returns the SHA-256 of what it copied."""
    digest = hashlib.sha256()
    while block := source.read(1 << 20):
        digest.update(block)
        target.write(block)
    return digest.hexdigest()


def is_backup(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as file:
            return DUMP in file.namelist()
    except (OSError, *_DAMAGED):
        return False


@contextmanager
def opened(path: Path) -> Iterator[tuple[Manifest, IO[bytes]]]:
    """The manifest and a private copy of the dump, after the whole file was checked."""
    with TemporaryFile() as dump:
        try:
            with zipfile.ZipFile(path) as file:
                manifest = _manifest(file, path)
                with file.open(PUBLIC_KEYS) as member:
                    member.read(_LARGEST_MANIFEST)  # which checks its CRC
                with file.open(DUMP) as member:
                    if copy(member, dump) != manifest.sha256:
                        raise EvidenceError(f"{path} is damaged: its checksum does not match.")
            dump.seek(0)
        except _DAMAGED:
            raise EvidenceError(f"{path} is damaged, or was not made by `backup`.") from None
        except OSError as error:
            raise EvidenceError(f"Cannot unpack {path}: {error.strerror or error}.") from None
        yield manifest, dump


def _manifest(file: zipfile.ZipFile, path: Path) -> Manifest:
    with file.open(MANIFEST) as member:
        stated = json.loads(member.read(_LARGEST_MANIFEST))
    if stated["format"] != FORMAT:
        raise EvidenceError(f"{path} is in the format {stated['format']!r:.40}, not {FORMAT}.")
    manifest = Manifest(**stated)
    texts = [manifest.seal, *manifest.migrations, *manifest.keys]
    if not all(isinstance(text, str) for text in texts):
        raise TypeError("expected text")
    if any(len(bytes.fromhex(key)) != 32 for key in manifest.keys):
        raise ValueError("not an Ed25519 key")
    return manifest
