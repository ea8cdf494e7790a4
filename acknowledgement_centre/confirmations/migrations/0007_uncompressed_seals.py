from django.db import migrations

# Digests do not compress, and trying takes half as long as working them out.
STORAGE = "ALTER TABLE confirmations_seal ALTER entries SET STORAGE {}"


class Migration(migrations.Migration):
    dependencies = [("confirmations", "0006_signalling")]

    operations = [migrations.RunSQL(STORAGE.format("EXTERNAL"), STORAGE.format("EXTENDED"))]
