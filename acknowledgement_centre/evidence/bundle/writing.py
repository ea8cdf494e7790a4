"""Writes a bundle."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import UTC, datetime
from hashlib import sha256
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from acknowledgement_centre.confirmations.models import Message, Removal, Seal
from acknowledgement_centre.evidence.bundle import layout, time_stamps
from acknowledgement_centre.evidence.chain import head, keys, sealing, verification
from acknowledgement_centre.evidence.timestamps import bundled
from acknowledgement_centre.evidence.wire import record, tree
from acknowledgement_centre.evidence.wire.seal import EvidenceError, SignedSeal


def write(
    file: IO[bytes],
    message_ids: Iterable[int],
    attachments: Mapping[str, bytes] | None = None,
    grounds: Mapping[str, bytes] | None = None,
) -> None:
    """Seals what is pending, then writes the zip. The caller records the export in the access log.

    `grounds` are the further files of `layout.GROUNDS_FORMAT`, by name.

    Raises EvidenceError, and leaves an unfinished file, if a message cannot be proved. Call it
    outside a transaction, where the new seals commit at once.
    """
    ids, attached = sorted(set(message_ids)), attachments or {}
    _check_request(ids, attached)
    key, trusted = keys.signing_key(), keys.trusted()
    _seal_up_to(ids, trusted)
    seals: list[SignedSeal] = []
    contents: dict[str, Iterable[bytes]] = {
        layout.README: [(layout.GROUNDS_README_TEXT if grounds else layout.README_TEXT).encode()],
        layout.MESSAGES: _lines(ids, trusted, seals),
        layout.SEALS: (f"{seal.to_json()}\n".encode() for seal in seals),  # filled by then
        **{name: [content] for name, content in (grounds or {}).items()},
        **{f"attachments/{name}": [content] for name, content in attached.items()},
    }
    with ZipFile(file, "w") as archive:
        files = {name: _add(archive, name, parts) for name, parts in contents.items()}
        if stamps := time_stamps.lines(seals, (grounds or {}).get(layout.PROOFS, b"")):
            files[bundled.NAME] = _add(archive, bundled.NAME, stamps)
        manifest = {
            "format": layout.GROUNDS_FORMAT if grounds else layout.FORMAT,
            "created_at": datetime.now(UTC).isoformat(timespec="seconds"),
            "key": keys.public_half(key),
            "files": files,
            "messages": ids,
        }
        signed = json.dumps(manifest, indent=1).encode()
        _add(archive, layout.MANIFEST, [signed])
        _add(archive, layout.SIGNATURE, [key.sign(signed)])


def verified_messages(message_ids: Iterable[int]) -> list[dict[str, Any]]:
    """The messages that `write` would put into a bundle, each checked against its seal."""
    ids, trusted = sorted(set(message_ids)), keys.trusted()
    _check_request(ids, {})
    _seal_up_to(ids, trusted)
    return [record.from_json(json.loads(line)["message"]) for line in _lines(ids, trusted, [])]


def _seal_up_to(ids: list[int], trusted: Collection[str]) -> None:
    if ids and not Seal.objects.filter(through__gte=ids[-1]).exists():
        sealing.seal_pending()
    head.checked(trusted)


def _check_request(ids: list[int], attachments: Mapping[str, bytes]) -> None:
    if len(ids) > layout.MAX_MESSAGES or len(attachments) > layout.MAX_FILES - 5:
        raise EvidenceError(
            f"A bundle holds at most {layout.MAX_MESSAGES:,} messages and "
            f"{layout.MAX_FILES:,} files. Split it."
        )
    for name in attachments:
        plain = name.isprintable() and "\\" not in name and len(name) <= 200
        if not plain or {"", ".", ".."} & set(name.split("/")):
            raise EvidenceError(f"{name!r} is not a name for an attachment.")


def _add(archive: ZipFile, name: str, parts: Iterable[bytes]) -> str:
    room = layout.MAX_OCTETS - sum(info.file_size for info in archive.infolist())
    info, digest = ZipInfo(name, datetime.now(UTC).timetuple()[:6]), sha256()
    info.compress_type, info.external_attr = ZIP_DEFLATED, 0o644 << 16
    with archive.open(info, "w") as member:
        for part in parts:
            if (room := room - len(part)) < 0:
                raise EvidenceError("A bundle holds at most 1 GiB. Split it.")
            digest.update(part)
            member.write(part)
    return digest.hexdigest()


def _lines(ids: list[int], trusted: Collection[str], seals: list[SignedSeal]) -> Iterator[bytes]:
    """Each message with its proof. Adds the seals that they need to `seals`."""
    places: dict[int, tuple[int, bytes]] = {}
    for message in _messages(ids):
        pk = message["id"]
        if not seals or pk > seals[-1].statement.through:
            row = _seal_of(pk)
            seals.append(head.signed(row))
            entries, built = verification.listed(row, seals[-1].check(trusted))
            unpacked = enumerate(tree.ENTRY.iter_unpack(entries))
            places = {listed: (index, digest) for index, (listed, digest) in unpacked}
        if pk not in places:
            raise EvidenceError(f"Message {pk} was inserted: no seal lists it.")
        index, digest = places[pk]
        if record.digest(message) != digest:
            raise EvidenceError(f"Message {pk} was changed since seal {row.number}.")
        proof = {
            "seal": row.number,
            "index": index,
            "blinding": tree.blinding(bytes(row.salt), pk).hex(),
            "path": [node.hex() for node in built.path(index)],
        }
        yield f"{json.dumps({'message': record.to_json(message), 'proof': proof})}\n".encode()


def _messages(ids: list[int]) -> Iterator[dict]:
    for start in range(0, len(ids), 500):
        wanted = ids[start : start + 500]
        rows = Message.objects.filter(id__in=wanted).values(*record.COLUMNS)
        found = {row["id"]: row for row in rows}
        for pk in wanted:
            if pk not in found:
                if pk > 0 and Removal.objects.filter(through__gte=pk).exists():
                    raise EvidenceError(f"Message {pk} was archived, and has left the database.")
                raise EvidenceError(f"There is no message {pk}.")
            yield found[pk]


def _seal_of(message_id: int) -> Seal:
    if row := Seal.objects.filter(through__gte=message_id).order_by("through").first():
        return row
    raise EvidenceError(
        f"Message {message_id} is not sealed yet, perhaps because an import is running. "
        "Try again when it has ended."
    )
