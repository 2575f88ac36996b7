import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("plant", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="AdviceStamp",
            fields=[
                (
                    "machine",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="advice_stamp",
                        serialize=False,
                        to="plant.machine",
                    ),
                ),
                ("revision", models.BigIntegerField()),
                ("edition", models.CharField(max_length=100)),
                ("computed_for", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="RankedAdvice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("machine", "Whole machine"),
                            ("component", "Component"),
                            ("reason", "Failure reason"),
                            ("tool", "Tool"),
                        ],
                        max_length=10,
                        verbose_name="applies to",
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=200, verbose_name="name")),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("maintain", "Maintain"),
                            ("run_to_failure", "Repair on failure"),
                            ("collect_data", "Keep logging"),
                        ],
                        max_length=20,
                        verbose_name="advice",
                    ),
                ),
                (
                    "finding",
                    models.CharField(
                        choices=[
                            ("wear_out", "Wears out"),
                            ("random_failures", "Fails at random"),
                            ("early_failures", "Fails soon after repairs"),
                            ("saving_too_small", "Saving too small"),
                            ("maintenance_not_cheaper", "Maintenance is no cheaper than a failure"),
                            ("too_few_failures", "Too few failures"),
                            ("wear_out_uncertain", "Wear-out is uncertain"),
                            ("saving_uncertain", "Saving is uncertain"),
                            ("estimated_times", "No clock times in the log"),
                        ],
                        max_length=30,
                        verbose_name="finding",
                    ),
                ),
                ("completed_lives", models.IntegerField(null=True)),
                ("interval_hours", models.FloatField(null=True)),
                ("due", models.DateField(null=True)),
                ("overdue", models.BooleanField()),
                ("saving_per_year", models.FloatField(null=True)),
                ("saving_lower", models.FloatField(null=True)),
                ("saving_upper", models.FloatField(null=True)),
                (
                    "saving_unit",
                    models.CharField(
                        choices=[
                            ("money", "money"),
                            ("hours", "hours of downtime"),
                            ("failures", "costs of a failure"),
                        ],
                        max_length=10,
                    ),
                ),
                ("tier", models.IntegerField()),
                (
                    "machine",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="plant.machine",
                        verbose_name="machine",
                    ),
                ),
            ],
            options={
                "verbose_name": "advice",
                "verbose_name_plural": "advice",
                "constraints": [models.UniqueConstraint(fields=("machine", "kind", "name"), name="ranked_advice_once")],
            },
        ),
    ]
