import django.db.models.functions.datetime
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models

# Its arguments are the columns of the primary key and of the key, and those that it leaves out.
# `restore` drops the functions that are named like those of django-pgtrigger.
ENTER = """
    INSERT INTO evidence_journalentry (at, relation, row_id, key, action, content)
    SELECT clock_timestamp(), TG_TABLE_NAME, (r ->> TG_ARGV[0])::bigint,
        coalesce(r ->> TG_ARGV[1], ''), lower(TG_OP), r::text
    FROM ({}) AS touched"""
ROWS = "SELECT to_jsonb(t) - TG_ARGV[2]::text[] AS r FROM {} t"
FRESH, STALE = ROWS.format("fresh"), ROWS.format("stale")
JOURNAL = f"""
    CREATE FUNCTION pgtrigger_journal() RETURNS trigger LANGUAGE plpgsql
    SET timezone = 'UTC' SET extra_float_digits = 1 AS $$ BEGIN
        IF TG_OP = 'INSERT' THEN {ENTER.format(FRESH)};
        ELSIF TG_OP = 'DELETE' THEN {ENTER.format(STALE)};
        ELSIF EXISTS (SELECT FROM fresh) THEN {ENTER.format(f"{FRESH} EXCEPT {STALE}")};
        END IF;
        RETURN NULL;
    END $$"""
# The times of the calls that were archived and removed before now are not known.
HOLD = """
    INSERT INTO evidence_positionhold (first_slot, last_slot)
    SELECT 0, floor(date_part('epoch', max((statement::json ->> 'removed_at')::timestamptz)) / 600)
    FROM confirmations_removal HAVING count(*) > 0"""


class Migration(migrations.Migration):
    initial = True

    dependencies = [("confirmations", "0005_removals")]

    operations = [
        migrations.CreateModel(
            name="ArchiveLoad",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(db_default=django.db.models.functions.datetime.Now())),
                ("loaded", models.BooleanField()),
            ],
        ),
        migrations.CreateModel(
            name="JournalEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField()),
                ("relation", models.TextField(db_collation="C")),
                ("row_id", models.BigIntegerField()),
                ("key", models.TextField(db_collation="C")),
                ("action", models.TextField()),
                ("content", models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name="PositionHold",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("first_slot", models.IntegerField()),
                ("last_slot", models.IntegerField()),
            ],
        ),
        migrations.CreateModel(
            name="PositionList",
            fields=[
                ("seal", models.BigIntegerField(primary_key=True, serialize=False)),
                ("content", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="PositionRemoval",
            fields=[
                ("period", models.BigIntegerField(primary_key=True, serialize=False)),
                ("statement", models.TextField()),
                ("signature", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="RecordSeal",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False)),
                ("statement", models.TextField()),
                ("signature", models.BinaryField()),
                ("salt", models.BinaryField()),
                ("entries", models.BinaryField()),
                ("journal_through", models.BigIntegerField(null=True, unique=True)),
                ("positions_through", models.BigIntegerField(null=True, unique=True)),
                ("period", models.BigIntegerField(null=True, unique=True)),
            ],
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="archiveload",
            trigger=pgtrigger.compiler.Trigger(
                name="archive_loads_are_immutable",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Evidence is never changed or deleted.';",
                    hash="d7f8f24c8b5e0e6cefde953eed860b44306b18ae",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_archive_loads_are_immutable_bfc1b",
                    table="evidence_archiveload",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="journalentry",
            index=models.Index(fields=["relation", "row_id", "id"], name="journal_by_row"),
        ),
        migrations.AddIndex(
            model_name="journalentry",
            index=models.Index(fields=["relation", "key"], name="journal_by_key"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="journalentry",
            trigger=pgtrigger.compiler.Trigger(
                name="journal_is_immutable",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Evidence is never changed or deleted.';",
                    hash="0d80c7db393caee1257e9ec5657e7680f6e102cf",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_journal_is_immutable_5288b",
                    table="evidence_journalentry",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="positionhold",
            trigger=pgtrigger.compiler.Trigger(
                name="position_holds_are_immutable",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Evidence is never changed or deleted.';",
                    hash="c39b6a559189829df4c6f50748049ce3676fa889",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_position_holds_are_immutable_268e7",
                    table="evidence_positionhold",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="positionremoval",
            trigger=pgtrigger.compiler.Trigger(
                name="position_removals_are_immutable",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Evidence is never changed or deleted.';",
                    hash="cc83fbb4ff46e6dfdd5f424a4a756fe8f65cc978",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_position_removals_are_immutable_84bc5",
                    table="evidence_positionremoval",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="recordseal",
            trigger=pgtrigger.compiler.Trigger(
                name="record_seals_are_immutable",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Evidence is never changed or deleted.';",
                    hash="4a132bf13ed7d017c7185d1466652ce31dd4ca9b",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_record_seals_are_immutable_426cc",
                    table="evidence_recordseal",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.RunSQL([JOURNAL], "DROP FUNCTION pgtrigger_journal CASCADE"),
        migrations.RunSQL([HOLD], migrations.RunSQL.noop),
    ]
