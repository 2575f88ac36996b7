from django.db import migrations, models

from cmms.downtime.expressions import HasText


class Migration(migrations.Migration):
    dependencies = [("downtime", "0003_indexes_and_findings")]

    operations = [
        migrations.AddIndex(
            model_name="stop",
            index=models.Index(condition=models.Q(HasText("repaired_by")), fields=["start"], name="stop_with_repairer"),
        ),
    ]
