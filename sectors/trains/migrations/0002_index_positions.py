from django.db import migrations

SUBJECT = """(CASE WHEN train_number <> '' THEN 'T' || train_number
    WHEN functional_number <> '' THEN 'F' || functional_number ELSE 'R' || msisdn END)"""
VISITS = f"""
    INSERT INTO trains_visit (slot, place, subject)
    SELECT DISTINCT floor(date_part('epoch', at) / 600)::int,
        CASE WHEN lat IS NOT NULL AND lon IS NOT NULL AND (lat <> 0 OR lon <> 0)
            THEN 'G' || (floor(lat * 20)::int + 5000) || (floor(lon * 20)::int + 5000)
            WHEN balise <> '' THEN 'B' || balise
            WHEN lac IS NOT NULL AND ci IS NOT NULL THEN 'C' || lac || '-' || ci
            ELSE 'K' || track END,
        {SUBJECT}
    FROM {{}} ORDER BY 1, 2, 3 ON CONFLICT DO NOTHING"""
# `restore` drops the functions that are named like those of django-pgtrigger.
TRIGGER = f"""
    CREATE FUNCTION pgtrigger_index_positions() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        {VISITS.format("stored")};
        INSERT INTO trains_freshpositions (first_at, last_at)
        SELECT min(at), max(at) FROM stored GROUP BY floor(date_part('epoch', at) / 600);
        RETURN NULL;
    END $$;
    CREATE TRIGGER index_positions AFTER INSERT ON node_fix REFERENCING NEW TABLE AS stored
    FOR EACH STATEMENT EXECUTE FUNCTION pgtrigger_index_positions()"""


class Migration(migrations.Migration):
    dependencies = [("trains", "0001_initial"), ("node", "0004_fix_names_its_train")]

    operations = [
        migrations.RunSQL(
            [f"CREATE INDEX fix_by_subject ON node_fix ({SUBJECT}, at)"],
            "DROP INDEX fix_by_subject",
        ),
        migrations.RunSQL([TRIGGER], "DROP FUNCTION pgtrigger_index_positions CASCADE"),
        migrations.RunSQL([VISITS.format("node_fix")], migrations.RunSQL.noop),
    ]
