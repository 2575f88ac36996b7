import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("plant", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Freshness",
            fields=[
                (
                    "machine",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="freshness",
                        serialize=False,
                        to="plant.machine",
                    ),
                ),
                ("edition", models.CharField(max_length=100)),
                ("computed_for", models.DateTimeField()),
                ("next_change", models.DateTimeField(null=True)),
                ("settings_digest", models.CharField(max_length=64)),
                ("analysis_due_from", models.IntegerField(null=True)),
                ("revision", models.BigIntegerField(default=0)),
                ("turn", models.BigIntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name="PeriodAnalysis",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("period", models.IntegerField()),
                ("computed_for", models.DateTimeField()),
                ("content", models.JSONField()),
                (
                    "machine",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="plant.machine",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="+", to="plant.site"
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("machine", "period"), name="analysis_one_per_period")],
            },
        ),
        migrations.CreateModel(
            name="PeriodLoss",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("period", models.IntegerField()),
                ("by_component", models.BooleanField()),
                ("name", models.TextField()),
                ("category", models.CharField(max_length=12)),
                ("hours", models.FloatField()),
                ("count", models.IntegerField()),
                ("routine", models.BooleanField()),
                (
                    "machine",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="plant.machine",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="+", to="plant.site"
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["site", "period", "by_component"], name="period_loss_by_site"),
                    models.Index(fields=["machine", "period"], name="period_loss_by_machine"),
                ],
            },
        ),
        migrations.CreateModel(
            name="PeriodShift",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("period", models.IntegerField()),
                ("calendar", models.FloatField()),
                ("not_required", models.FloatField()),
                ("required", models.FloatField()),
                ("operating", models.FloatField()),
                ("repair", models.FloatField()),
                ("maintenance", models.FloatField()),
                ("standby", models.FloatField()),
                ("tool_failure", models.FloatField()),
                ("failures", models.IntegerField()),
                ("name", models.TextField()),
                ("place", models.IntegerField()),
                (
                    "machine",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="plant.machine",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="+", to="plant.site"
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["site", "period"], name="period_shift_by_site"),
                    models.Index(fields=["machine", "period"], name="period_shift_by_machine"),
                ],
            },
        ),
        migrations.CreateModel(
            name="PeriodTally",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("period", models.IntegerField()),
                ("calendar", models.FloatField()),
                ("not_required", models.FloatField()),
                ("required", models.FloatField()),
                ("operating", models.FloatField()),
                ("repair", models.FloatField()),
                ("maintenance", models.FloatField()),
                ("standby", models.FloatField()),
                ("tool_failure", models.FloatField()),
                ("failures", models.IntegerField()),
                ("tool_failures", models.IntegerField()),
                ("repairs", models.IntegerField()),
                ("repair_time", models.FloatField()),
                ("waiting_time", models.FloatField()),
                ("restoration_time", models.FloatField()),
                ("repair_time_squares", models.FloatField()),
                ("downtime_squares", models.FloatField()),
                (
                    "machine",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="plant.machine",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="+", to="plant.site"
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["site", "period"], name="tally_by_site")],
                "constraints": [models.UniqueConstraint(fields=("machine", "period"), name="tally_one_per_period")],
            },
        ),
    ]
