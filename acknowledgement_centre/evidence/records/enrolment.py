"""After each `migrate`, puts new tables and new columns under the journal."""

import json
from typing import Any

from django.db import connection, transaction

from ac_core.db import sql
from acknowledgement_centre.evidence.models import JournalEntry
from acknowledgement_centre.evidence.records.registry import TABLES, Table
from acknowledgement_centre.evidence.wire import journal

POSITIONS = "node_fix"
_COLUMNS_SQL = """
    SELECT relname::text, array_agg(attname::text ORDER BY attname),
        EXISTS (SELECT FROM pg_trigger WHERE tgrelid = c.oid AND tgname = 'journal_insert')
    FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped
    WHERE relname = ANY(%s) AND pg_table_is_visible(c.oid) GROUP BY c.oid, relname"""
_TRANSITION_TABLES = {
    "insert": "NEW TABLE AS fresh",
    "update": "OLD TABLE AS stale NEW TABLE AS fresh",
    "delete": "OLD TABLE AS stale",
}
_FOUND_SQL = """
    INSERT INTO evidence_journalentry (at, relation, row_id, key, action, content)
    SELECT clock_timestamp(), %s, (r ->> %s)::bigint, coalesce(r ->> %s, ''), %s, r::text
    FROM (SELECT to_jsonb(t) - %s::text[] AS r FROM {} t) AS found ORDER BY 3"""
_MARK_SQL = """
    INSERT INTO evidence_journalentry (at, relation, row_id, key, action, content)
    VALUES (clock_timestamp(), %s, 0, '', %s, %s)"""
_MARKS_SQL = """
    SELECT DISTINCT ON (relation) relation, content FROM evidence_journalentry
    WHERE relation = ANY(%s) AND row_id = 0 AND action = %s ORDER BY relation, id DESC"""


def enrol(**signal: Any) -> None:
    """The rows that are there already enter the journal as found, and are sealed from now on."""
    if JournalEntry._meta.db_table not in connection.introspection.table_names():
        return
    present = sql.fetch(_COLUMNS_SQL, [[*TABLES, POSITIONS]])
    marks = dict(sql.fetch(_MARKS_SQL, [[*TABLES, POSITIONS], journal.ENROLLED]))
    for name, columns, triggered in present:
        if name == POSITIONS:
            if name not in marks:
                newest = sql.fetch("SELECT coalesce(max(id), 0) FROM node_fix")[0][0]
                sql.execute(_MARK_SQL, [name, journal.ENROLLED, json.dumps({"through": newest})])
            continue
        mark = json.dumps({"columns": [c for c in columns if c not in TABLES[name].ignored]})
        if not triggered or marks.get(name) != mark:
            with transaction.atomic():
                _add_triggers(TABLES[name])  # which keeps writers out until the commit
                _enter(TABLES[name], mark)


def positions_found() -> int:
    """The id of the last position that was stored before records were sealed."""
    marks = JournalEntry.objects.filter(relation=POSITIONS, row_id=0).order_by("id")
    return int(json.loads(mark.content)["through"]) if (mark := marks.first()) else 0


def _add_triggers(table: Table) -> None:
    arguments = f"'{table.primary_key}', '{table.key}', '{{{','.join(table.ignored)}}}'"
    for action, tables in _TRANSITION_TABLES.items():
        sql.execute(
            f"CREATE OR REPLACE TRIGGER journal_{action} AFTER {action} ON {table.name} "
            f"REFERENCING {tables} EXECUTE FUNCTION pgtrigger_journal({arguments})"
        )


def _enter(table: Table, mark: str) -> None:
    sql.execute("SET LOCAL timezone = 'UTC'; SET LOCAL extra_float_digits = 1")
    found = [table.name, table.primary_key, table.key, journal.FOUND, list(table.ignored)]
    sql.execute(_FOUND_SQL.format(table.name), found)
    sql.execute(_MARK_SQL, [table.name, journal.ENROLLED, mark])
