from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("plan", "0004_bsc"),
    ]

    operations = [
        migrations.CreateModel(
            name="LastImport",
            fields=[
                ("kind", models.CharField(max_length=20, primary_key=True, serialize=False)),
                ("at", models.DateTimeField()),
                ("actor", models.TextField()),
                ("steps", models.JSONField()),
            ],
        ),
    ]
