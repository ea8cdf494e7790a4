import django.contrib.postgres.fields
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("numbering", "0005_backdating"),
    ]

    operations = [
        migrations.AddField(
            model_name="side",
            name="originating_cells",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.CharField(max_length=11), db_default=[], default=list, size=None
            ),
        ),
    ]
