from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="IndexedTable",
            fields=[
                ("table", models.CharField(max_length=100, primary_key=True, serialize=False)),
                ("last_row", models.BigIntegerField()),
                ("last_change", models.BigIntegerField()),
            ],
        ),
        migrations.CreateModel(
            name="IndexedWord",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("table", models.CharField(max_length=100)),
                ("column", models.CharField(max_length=100)),
                ("word", models.TextField()),
                ("count", models.IntegerField()),
                ("rows", models.JSONField()),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("table", "column", "word"), name="word_indexed_once")],
            },
        ),
    ]
