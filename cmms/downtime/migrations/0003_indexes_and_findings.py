import django.db.models.deletion
import django.db.models.functions.text
from django.conf import settings
from django.db import migrations, models

import cmms.downtime.expressions


class Migration(migrations.Migration):
    dependencies = [
        ("downtime", "0002_cost_and_repairer"),
        ("plant", "0003_register"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="CheckedMachine",
            fields=[
                (
                    "machine",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="plant.machine",
                    ),
                ),
                ("holds_from", models.DateTimeField()),
                ("holds_until", models.DateTimeField()),
                ("due_at", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="StoredFinding",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.CharField(max_length=20)),
                ("began", models.BigIntegerField()),
                ("ended", models.BigIntegerField(null=True)),
                ("hours", models.FloatField()),
                ("stop", models.BigIntegerField(null=True)),
                ("category", models.CharField(max_length=12, null=True)),
                ("stored_reason", models.TextField()),
                ("days", models.IntegerField(null=True)),
                ("after_shift", models.TextField()),
                ("expected_entries", models.FloatField(null=True)),
                ("distorts_until", models.BigIntegerField(null=True)),
                ("swallowed", models.IntegerField()),
                ("stray", models.BooleanField()),
            ],
        ),
        migrations.CreateModel(
            name="Unchecked",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ],
        ),
        migrations.RemoveIndex(
            model_name="stop",
            name="stop_by_component",
        ),
        migrations.RemoveIndex(
            model_name="stop",
            name="stop_by_tool",
        ),
        migrations.AddIndex(
            model_name="stop",
            index=models.Index(
                condition=models.Q(("component__isnull", False)),
                fields=["component", "start"],
                name="stop_by_component",
            ),
        ),
        migrations.AddIndex(
            model_name="stop",
            index=models.Index(
                condition=models.Q(("tool__isnull", False)), fields=["tool", "start"], name="stop_by_tool"
            ),
        ),
        migrations.AddIndex(
            model_name="stop",
            index=models.Index(cmms.downtime.expressions.Length(), models.F("start"), name="stop_by_length"),
        ),
        migrations.AddIndex(
            model_name="stop",
            index=models.Index(
                django.db.models.functions.text.Lower("category"), models.F("start"), name="stop_by_category"
            ),
        ),
        migrations.AddIndex(
            model_name="stop",
            index=models.Index(
                condition=models.Q(cmms.downtime.expressions.HasText("note")), fields=["start"], name="stop_with_note"
            ),
        ),
        migrations.AddField(
            model_name="storedfinding",
            name="machine",
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="plant.machine"),
        ),
        migrations.AddField(
            model_name="unchecked",
            name="machine",
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="plant.machine"),
        ),
    ]
