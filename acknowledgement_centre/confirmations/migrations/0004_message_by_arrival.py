from django.contrib.postgres.indexes import BrinIndex
from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("confirmations", "0003_seals_and_access_log")]

    operations = [
        migrations.AddIndex(
            model_name="message",
            index=BrinIndex(autosummarize=True, fields=["received_at"], name="message_by_arrival"),
        ),
    ]
