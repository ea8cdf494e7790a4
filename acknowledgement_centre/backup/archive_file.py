"""An archive: whole seals with their messages, as lines of JSON in gzip. It needs no database."""

import gzip
import json
import re
import zlib
from collections.abc import Collection, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from acknowledgement_centre.evidence.wire import record, tree
from acknowledgement_centre.evidence.wire.seal import (
    MALFORMED,
    EvidenceError,
    SignedSeal,
    Statement,
)

FORMAT = "ackcentre-archive/1"
_NAME = re.compile(r"seals-[0-9]{10}-[0-9]{10}\.jsonl\.gz")
_LONGEST_LINE = 1 << 26


def name(first: int, last: int) -> str:
    return f"seals-{first:010}-{last:010}.jsonl.gz"


def verify_folder(folder: Path, trusted: Collection[str]) -> Statement | None:
    """The last seal of the folder's files, which must hold the chain from its start."""
    last = None
    for path in _files(folder):
        last = verify_file(path, last, trusted)
    return last


def messages(folder: Path) -> Iterator[dict[str, Any]]:
    """In the order of their ids. This does not verify them."""
    for path in _files(folder):
        try:
            with gzip.open(path) as file:
                lines = map(json.loads, iter(partial(file.readline, _LONGEST_LINE), b""))
                yield from (record.from_json(line) for line in lines if "id" in line)
        except (*MALFORMED, EOFError, zlib.error, OSError):
            raise EvidenceError(f"{path} is damaged, or cannot be read.") from None


def _files(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if _NAME.fullmatch(path.name))
    except OSError as error:
        raise EvidenceError(f"Cannot read {folder}: {error.strerror}.") from None


def verify_file(path: Path, last: Statement | None, trusted: Collection[str]) -> Statement | None:
    try:
        with gzip.open(path) as file:
            lines = iter(partial(file.readline, _LONGEST_LINE), b"")
            header = json.loads(next(lines))
            if header["format"] != FORMAT:
                raise EvidenceError(f"It is not in the format {FORMAT}.")
            for line in lines:
                last = _verify_seal(line, lines, last, trusted)
            if not last or last.number != header["last"]:
                raise EvidenceError(f"It does not end with seal {header['last']}.")
    except EvidenceError as error:
        raise EvidenceError(f"{path}: {error}") from None
    except (*MALFORMED, StopIteration, EOFError, zlib.error, gzip.BadGzipFile):
        raise EvidenceError(f"{path} is damaged.") from None
    except OSError as error:
        raise EvidenceError(f"Cannot read {path}: {error.strerror}.") from None
    return last


def _verify_seal(
    line: bytes, lines: Iterator[bytes], last: Statement | None, trusted: Collection[str]
) -> Statement:
    seal = SignedSeal.from_json(line, "A line").check(trusted)
    number, previous = (last.number + 1, last.digest) if last else (1, "")
    if (seal.number, seal.previous) != (number, previous):
        raise EvidenceError(f"Seal {number} is missing, or is from another chain.")
    salt, leaves = bytes.fromhex(json.loads(line)["salt"]), []
    for _ in range(seal.count):
        message = record.from_json(json.loads(next(lines)))
        leaves.append(tree.leaf(tree.blinding(salt, message["id"]), record.digest(message)))
    if tree.Tree(leaves).root.hex() != seal.root:
        raise EvidenceError(f"{seal.name} does not match its messages.")
    return seal
