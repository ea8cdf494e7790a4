from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_sso_expiry_and_changes"),
    ]

    operations = [
        migrations.AlterField(
            model_name="token",
            name="role",
            field=models.CharField(
                choices=[
                    ("dispatcher", "Dispatcher"),
                    ("analyst", "Analyst"),
                    ("planner", "Planner"),
                    ("gateway", "Gateway"),
                    ("admin", "Admin"),
                    ("wall", "Wall screen"),
                ],
                max_length=16,
            ),
        ),
        migrations.AlterField(
            model_name="user",
            name="role",
            field=models.CharField(
                blank=True,
                choices=[
                    ("dispatcher", "Dispatcher"),
                    ("analyst", "Analyst"),
                    ("planner", "Planner"),
                    ("gateway", "Gateway"),
                    ("admin", "Admin"),
                    ("wall", "Wall screen"),
                ],
                max_length=16,
            ),
        ),
    ]
