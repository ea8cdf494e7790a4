from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("plan", "0002_plans")]

    operations = [
        migrations.AddField(model_name="plan", name="outline", field=models.JSONField(null=True)),
    ]
