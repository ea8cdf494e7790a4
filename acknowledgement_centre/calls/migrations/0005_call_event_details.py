from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("calls", "0004_alarming")]

    operations = [
        migrations.AddField("callevent", "pl_call", models.SmallIntegerField(null=True)),
        migrations.AddField(
            "callevent", "switch_call_id", models.TextField(blank=True, db_default="")
        ),
        migrations.AddIndex(
            "call",
            models.Index(
                condition=models.Q(("running", True)), fields=["listed_at"], name="call_running"
            ),
        ),
    ]
