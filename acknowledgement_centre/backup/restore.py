"""Restores a backup into an empty centre: loaded, migrated and verified in one transaction."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from ac_core.db import locks, sql
from ac_core.db.locks import Lock
from acknowledgement_centre.backup import container, programs, restored_records, tables
from acknowledgement_centre.backup.create import configured_keys
from acknowledgement_centre.calls import events
from acknowledgement_centre.calls.models import Event
from acknowledgement_centre.confirmations.models import Access, Message
from acknowledgement_centre.evidence.chain import head, keys, verification
from acknowledgement_centre.evidence.wire.seal import EvidenceError
from acknowledgement_centre.launcher import encoding
from acknowledgement_centre.purpose import Purpose


@dataclass(frozen=True, slots=True)
class Restored:
    manifest: container.Manifest
    verified: verification.Verified
    migrations: int
    notes: list[str]


def restore(path: Path, binaries: Path, public_keys: Sequence[Path] = ()) -> Restored:
    """Restores in one transaction. If it raises, the database is unchanged."""
    with container.opened(path) as (manifest, dump), transaction.atomic():
        if fault := encoding.fault(connection.connection):
            raise EvidenceError(fault)
        trusted = keys.trusted(public_keys) if public_keys else manifest.keys
        missing = _missing_migrations(manifest)
        sql.execute("SET LOCAL synchronous_commit = on")
        sql.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
        locks.take(Lock.MIGRATION)
        if sql.fetch("SELECT current_schema()")[0][0] != manifest.schema:
            raise EvidenceError(f"The backup needs the database schema {manifest.schema}.")
        _require_empty(manifest)  # so that a working centre is never held up
        tables.lock()
        _require_empty(manifest)  # a confirmation may have come meanwhile
        accesses = list(Access.objects.order_by("id")) if tables.exists(Access) else []
        superseded = restored_records.remembers_this_database()
        tables.drop()
        with programs.script(binaries, dump, manifest.schema) as script:
            tables.load(script)
        if missing:
            _migrate()
        verified = _verify(manifest, trusted)
        records = restored_records.verify(manifest, trusted)
        _carry_on(manifest, [restored_records.dated(row, records.last) for row in accesses])
        remover = verified.removed.key if verified.removed else ""
        signed = filter(None, [*(first.key for first in verified.key_changes), remover])
        notes = _trust([*signed, *records.signers])
    notes += _remember(trusted) + restored_records.remember(trusted, superseded)
    return Restored(manifest, verified, missing, notes)


def _missing_migrations(manifest: container.Manifest) -> int:
    known = {f"{app}.{name}" for app, name in MigrationLoader(None).disk_migrations}
    if unknown := sorted(set(manifest.migrations) - known):
        raise EvidenceError(f"A newer version made this backup ({unknown[0]}). Upgrade first.")
    return len(known - set(manifest.migrations))


def _require_empty(manifest: container.Manifest) -> None:
    if held := tables.data_held():
        raise EvidenceError(
            f"This centre already holds {', '.join(held)}, and a restore never overwrites data. "
            "Keep it, start a centre on a new AC_DATA_DIR or an empty database, and restore there."
        )
    if tables.holds_demo() == (not manifest.demo):
        kind = "simulated" if manifest.demo else "real"
        raise EvidenceError(
            f"The backup holds {kind} data, and this centre is for the other kind. "
            "Point DATABASE_URL at an empty database, and restore there."
        )


def _migrate() -> None:
    # PostgreSQL alters no table whose deferred checks are still to come.
    sql.execute("SET CONSTRAINTS ALL IMMEDIATE")
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


def _verify(manifest: container.Manifest, trusted: list[str]) -> verification.Verified:
    try:
        verified = verification.verify(trusted)
        if seal := manifest.last_seal:
            head.require(seal, Path(container.MANIFEST), trusted)
        if (count := Message.objects.count()) != manifest.messages:
            raise EvidenceError(f"It holds {count} messages, and should hold {manifest.messages}.")
    except EvidenceError as error:
        raise EvidenceError(f"The backup's evidence is not intact. {error}") from None
    return verified


def _carry_on(manifest: container.Manifest, accesses: list[Access]) -> None:
    subject = f"the backup of {manifest.created_at}"
    Access.objects.bulk_create(
        Access(at=row.at, actor=row.actor, action=row.action, subject=row.subject)
        for row in accesses
    )
    Access.objects.create(actor="command line", action="restored", subject=subject)
    Purpose.objects.get_or_create(defaults={"demo": manifest.demo})
    sql.execute("ANALYZE")
    events.record(Event.Kind.REBUILT, [None])  # open boards start afresh


def _trust(signers: list[str]) -> list[str]:
    """Trusts the backup's keys.

    This comes before the commit, because the worker seals only after a seal that it trusts.
    """
    known = configured_keys()
    new = [key for key in dict.fromkeys(signers) if key not in known]
    if not new:
        return []
    if file := settings.AC_SEAL_PUBLIC_KEYS_FILE:
        written = _write_keys(Path(file), known, new)
        return [f"The key {key} is now trusted, in {written}." for key in new]
    return [
        f"Sealing cannot go on until the backup's keys are trusted: unzip {container.PUBLIC_KEYS} "
        "from it, and name that file in AC_SEAL_PUBLIC_KEYS_FILE."
    ]


def _write_keys(file: Path, known: list[str], new: list[str]) -> Path:
    """Returns the file that took them: the operator's, unless that is read-only."""
    try:
        keys.write_privately(file, keys.as_pem([*known, *new]))
    except EvidenceError as error:
        try:
            return keys.add_restored(new)
        except EvidenceError:
            raise EvidenceError(f"{error} Add the backup's public-keys.pem to it.") from None
    return file


def _remember(trusted: list[str]) -> list[str]:
    """Remembers the last seal on this machine.

    One that is remembered already and that the backup lacks is kept, because it shows that evidence
    was lost.
    """
    notes = []
    try:
        if path := head.remembered():
            try:
                head.require(head.read(path), path, [*trusted, *configured_keys()])
            except EvidenceError as error:
                kept = path.with_stem(f"{path.stem}.before-{timezone.now():%Y%m%dT%H%M%SZ}")
                path.rename(kept)
                notes.append(f"This machine knew evidence that the backup lacks. {error}")
                notes.append(f"That seal is kept as {kept}.")
        if seal := head.latest():
            head.remember(seal)
    except (EvidenceError, OSError) as error:
        notes.append(f"The remembered seal (AC_LAST_SEAL_FILE) could not be renewed: {error}")
    return notes
