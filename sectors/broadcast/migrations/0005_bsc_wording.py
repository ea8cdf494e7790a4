"""Says "BSC" in labels and messages. Nothing changes in the database."""

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("broadcast", "0004_outages"),
        ("plan", "0004_bsc"),
    ]

    operations = [
        migrations.AlterField(
            model_name="cellbroadcast",
            name="state",
            field=models.CharField(
                choices=[
                    ("idle", "Nothing to broadcast"),
                    ("pending", "Waiting for the BSC"),
                    ("confirmed", "Confirmed by the BSC"),
                    ("silent", "Accepted, but not being sent"),
                    ("failed", "Refused by the BSC"),
                    ("unknown", "Unknown: the BSC is out of reach"),
                    ("uncontrolled", "No BSC"),
                ],
                default="pending",
                max_length=12,
            ),
        ),
        migrations.AlterField(
            model_name="link",
            name="controller",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="link",
                to="plan.bsc",
                verbose_name="BSC",
            ),
        ),
        migrations.AlterField(
            model_name="link",
            name="mode",
            field=models.CharField(
                choices=[("server", "The BSC connects to us"), ("client", "We connect to the BSC")],
                default="server",
                max_length=6,
            ),
        ),
        migrations.AlterField(
            model_name="record",
            name="state",
            field=models.CharField(
                choices=[
                    ("idle", "Nothing to broadcast"),
                    ("pending", "Waiting for the BSC"),
                    ("confirmed", "Confirmed by the BSC"),
                    ("silent", "Accepted, but not being sent"),
                    ("failed", "Refused by the BSC"),
                    ("unknown", "Unknown: the BSC is out of reach"),
                    ("uncontrolled", "No BSC"),
                ],
                max_length=12,
            ),
        ),
        migrations.AlterConstraint(
            model_name="link",
            name="caller_known_by_address",
            constraint=models.UniqueConstraint(
                condition=models.Q(("mode", "server")),
                fields=("address",),
                name="caller_known_by_address",
                violation_error_message="Another BSC connects from this address.",
            ),
        ),
    ]
