"""Renames the model `Controller` to `Bsc`. Its table and its rows stay as they are."""

from django.db import migrations, models
from django.db.models.functions import Lower


class Migration(migrations.Migration):
    # The migrations of `broadcast` up to this one refer to the model by its old name.
    dependencies = [("plan", "0003_plan_outline"), ("broadcast", "0004_outages")]

    operations = [
        migrations.AlterModelTable("controller", "plan_controller"),
        migrations.RenameModel("Controller", "Bsc"),
        migrations.AlterModelOptions("bsc", {"ordering": ["name"], "verbose_name": "BSC"}),
        migrations.AlterConstraint(
            "bsc",
            "controller_name_unique",
            models.UniqueConstraint(
                Lower("name"),
                name="controller_name_unique",
                violation_error_message="Another BSC has this name.",
            ),
        ),
        migrations.AlterField(
            "cell",
            "controller",
            models.ForeignKey(
                "plan.bsc",
                models.PROTECT,
                null=True,
                blank=True,
                related_name="cells",
                verbose_name="BSC",
            ),
        ),
    ]
