from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("today", "0001_initial"),
    ]

    operations = [
        migrations.DeleteModel(
            name="CheckedLog",
        ),
    ]
