from django.db import migrations, models


# Not built concurrently: a restore migrates within its transaction, and an upgrade while the
# centre is stopped.
class Migration(migrations.Migration):
    dependencies = [("calls", "0007_desks")]

    operations = [
        migrations.AddIndex(
            model_name="confirmation",
            index=models.Index(
                condition=models.Q(("cause__gt", 0)),
                fields=["started_at", "cause"],
                name="confirmation_with_cause",
            ),
        ),
        migrations.AddIndex(
            model_name="confirmation",
            index=models.Index(
                condition=models.Q(("erec_join", False)),
                fields=["started_at"],
                name="confirmation_declined",
            ),
        ),
        migrations.AddIndex(
            model_name="confirmation",
            index=models.Index(
                condition=models.Q(("origin__gt", "")),
                fields=["started_at"],
                name="confirmation_from_elsewhere",
            ),
        ),
    ]
