"""Whatever a reconstruction or a report reads is sealed, or follows from what is."""

from contextlib import contextmanager
from datetime import timedelta

import pytest
from django.core.management import CommandError
from django.db import transaction
from django.utils import timezone

from ac_core.db import sql
from acknowledgement_centre.analysis.incidents import contents, journal
from acknowledgement_centre.analysis.report import document
from acknowledgement_centre.calls.alarms import announced_tests
from acknowledgement_centre.calls.interpreter.batches import interpret_pending, reinterpret
from acknowledgement_centre.calls.models import Alarm, Call, Confirmation, Correction, Note
from acknowledgement_centre.calls.reconstruction import reconstruct
from acknowledgement_centre.evidence import access_log
from acknowledgement_centre.evidence.chain import sealing
from acknowledgement_centre.evidence.records import sealing as record_sealing
from acknowledgement_centre.purpose import Purpose
from acknowledgement_centre.simulator import seeding
from acknowledgement_centre.simulator.staging.storing import stage_once
from numbering.models import Backdating, NationalCode
from sectors.broadcast.models import LinkStatus, Outage, Record
from sectors.broadcast.past_state import broadcasts_at
from sectors.node.models import Update
from sectors.plan.models import Bsc, Cell
from tests.support.sealed import run, tamper

# The server counts the scans, so it does not matter how a query was made.
SCANS = "SELECT relname, seq_scan + coalesce(idx_scan, 0) FROM pg_stat_xact_user_tables"
# A report reads these only to name the seals. Tests of the chains cover them.
ABOUT_SEALS = {"evidence_timestamp", "evidence_stamping", "confirmations_removal"}
COLUMNS = """
    SELECT attname, format_type(atttypid, NULL), attnum = ANY(indkey) FROM pg_attribute
    JOIN pg_index ON indrelid = attrelid AND indisprimary
    WHERE attrelid = %s::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum"""
UNIQUE = """
    SELECT coalesce(
        'ALTER TABLE ' || indrelid::regclass || ' DROP CONSTRAINT "' || conname || '" CASCADE',
        'DROP INDEX ' || indexrelid::regclass)
    FROM pg_index LEFT JOIN pg_constraint ON conindid = indexrelid AND contype = 'u'
    WHERE indrelid = %s::regclass AND indisunique AND NOT indisprimary"""
OTHER_VALUE = {
    "timestamp with time zone": "{} + interval '1 s'",
    "text": "{} || 'x'",
    "character varying": "left('9' || {0}, greatest(length({0}), 1))",
    "bigint": "{} + 1000000",
}


@pytest.fixture
def incident(db):
    """A file with the demo's cases, and a row of each kind that these lack."""
    Purpose.objects.create(demo=True)
    assert seeding.seed() and stage_once()
    interpret_pending()
    now, call, cell, bsc = (
        timezone.now(),
        Call.objects.first(),
        Cell.objects.first(),
        Bsc.objects.first(),
    )
    moved = Confirmation.objects.filter(call=call).first()
    Correction.objects.create(actor="Ada", message=moved.id, left=call.id, reason="Undone.")
    reinterpret(moved.id)
    Note.objects.create(author="Ada", anchor=call.id, text="Seen.")
    Alarm.objects.create(anchor=call.id, kind="unheard", text="Nobody heard it.")
    announced_tests.announce(["10101"], None, now + timedelta(hours=1), "A test.", "Ada")
    Backdating.objects.create(
        at=now, actor="Ada", reason="As built.", until=now, areas_entered_by=now
    )
    NationalCode.objects.create(kind="group", code="555", name="Drivers")
    Record.objects.create(at=now, cell_id=cell.id, lac=cell.lac, ci=cell.ci, state="confirmed")
    Outage.objects.create(controller_id=bsc.id, began_at=now, ended_at=now, disconnected=True)
    LinkStatus.objects.create(controller=bsc, since=now, renewed_at=now)
    Update.objects.create(msisdn="31840000001", sectors="100000000", queued_at=now)
    access_log.record("Ada", "read", f"call {call.id}")
    opened = journal.open_incident("Near miss", "", "Ada")
    for each in Call.objects.all():
        journal.add_call(opened, each.id, "Ada")
    sealing.seal_pending()
    record_sealing.seal_pending(close=True)
    sql.execute("SET CONSTRAINTS ALL IMMEDIATE")
    return opened


def tables_read(incident):
    before = dict(sql.fetch(SCANS))
    reconstruct(list(Call.objects.all()))
    broadcasts_at(Cell.objects.values_list("id", flat=True), timezone.now())
    document.render(incident, contents.gather(incident), "Ada")
    return {table for table, scans in sql.fetch(SCANS) if scans > before[table]}


def forgeries(table):
    """Statements that change, remove and insert one row, whatever the table's columns are."""
    columns = sql.fetch(COLUMNS, [table])
    keys = [name for name, _, primary in columns if primary]
    one = f"ctid = (SELECT ctid FROM {table} ORDER BY {', '.join(keys)} DESC LIMIT 1)"
    name, other = next(
        (name, OTHER_VALUE[kind].format(f'"{name}"'))
        for name, kind, _ in sorted(columns, key=lambda column: column[2])
        if kind in OTHER_VALUE
    )
    yield f'UPDATE {table} SET "{name}" = {other} WHERE {one}'
    yield f"DELETE FROM {table} WHERE {one}"
    copied = ", ".join(f'"{n}" + 1000000' if n == keys[0] else f'"{n}"' for n, *_ in columns)
    unique = "".join(f"{drop}; " for (drop,) in sql.fetch(UNIQUE, [table]))
    yield f"{unique}INSERT INTO {table} SELECT {copied} FROM {table} WHERE {one}"


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def test_a_change_a_removal_and_an_insertion_are_caught_in_every_table_that_is_read(
    incident, tmp_path
):
    run("export_seal", seal := tmp_path / "seal.json")
    tables = tables_read(incident) - ABOUT_SEALS | {"confirmations_access"}
    assert tables >= {"node_fix", "trains_visit", "numbering_change", "calls_confirmation"}
    assert "Records intact" in run("verify_evidence")

    missed = []
    for table in sorted(tables):
        if not sql.fetch(f"SELECT 1 FROM {table} LIMIT 1"):
            missed.append(f"{table} is read, so give it a row in the fixture")
            continue
        for statement in forgeries(table):
            with undone():
                tamper(statement)
                try:
                    run("verify_evidence", "--seal", seal)
                except CommandError:
                    continue
                missed.append(statement)
    assert not missed, "\n".join(missed)
