from django.db import migrations, models
from django.db.models.functions import Left, Right


class Migration(migrations.Migration):
    dependencies = [("calls", "0005_call_event_details")]

    operations = [
        migrations.AddIndex(
            model_name="confirmation",
            index=models.Index(fields=["started_at"], name="confirmation_by_start"),
        ),
        migrations.AddIndex(
            model_name="confirmation",
            index=models.Index(
                Right(Left("fnr", models.Value(-2)), 5), name="confirmation_by_number"
            ),
        ),
    ]
