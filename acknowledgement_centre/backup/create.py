"""Makes a backup from one snapshot, while the centre goes on working."""

import json
import zipfile
from dataclasses import asdict
from pathlib import Path

from django.conf import settings
from django.db import connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from ac_core.db import sql
from acknowledgement_centre.backup import container, files, programs, tables
from acknowledgement_centre.confirmations.models import Message, Seal
from acknowledgement_centre.evidence.chain import head, keys
from acknowledgement_centre.evidence.models import RecordSeal
from acknowledgement_centre.evidence.records import head as record_head
from acknowledgement_centre.evidence.wire.seal import EvidenceError


def save(path: Path, binaries: Path) -> container.Manifest:
    with files.appearing(path) as draft, zipfile.ZipFile(draft, "w") as file, transaction.atomic():
        if path.exists() and not _replaceable(path):
            raise EvidenceError(f"{path} exists and is not a backup. Choose another name.")
        sql.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        sql.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
        snapshot, schema = sql.fetch("SELECT pg_export_snapshot(), current_schema()")[0]
        created_at = timezone.now().isoformat(timespec="seconds")
        if not tables.exists(Message):
            raise EvidenceError("The database holds no centre. Check DATABASE_URL.")
        seal = head.latest() if tables.exists(Seal) else None
        records = record_head.latest() if tables.exists(RecordSeal) else None
        trusted = configured_keys()
        if (seal or records) and not trusted:
            raise EvidenceError("A backup needs the public keys. Set AC_SEAL_PUBLIC_KEYS_FILE.")
        with (
            programs.dump(binaries, snapshot) as dump,
            file.open(container.DUMP, "w", force_zip64=True) as member,
        ):
            checksum = container.copy(dump, member)
        applied = MigrationRecorder(connection).applied_migrations()
        manifest = container.Manifest(
            created_at=created_at,
            schema=schema,
            migrations=sorted(f"{app}.{name}" for app, name in applied),
            demo=bool(tables.holds_demo()),
            messages=Message.objects.count(),
            keys=trusted,
            seal=seal.to_json() if seal else "",
            sha256=checksum,
            record_seal=records.to_plain() if records else None,
        )
        file.writestr(container.PUBLIC_KEYS, keys.as_pem(trusted))
        file.writestr(container.MANIFEST, json.dumps(asdict(manifest), indent=2))
    return manifest


def configured_keys() -> list[str]:
    return keys.trusted() if settings.AC_SEAL_KEY_FILE or settings.AC_SEAL_PUBLIC_KEYS_FILE else []


def _replaceable(path: Path) -> bool:
    return path.is_file() and (not path.stat().st_size or container.is_backup(path))
