import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import cmms.core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("downtime", "0001_initial"),
        ("plant", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="HistoricalShiftCount",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("day", models.DateField(help_text="The day on which the shift starts.", verbose_name="day")),
                (
                    "shift",
                    models.CharField(
                        blank=True,
                        help_text="Its name in the calendar. If empty, all that day's shifts.",
                        max_length=100,
                        verbose_name="shift",
                    ),
                ),
                ("product", models.CharField(blank=True, max_length=100, verbose_name="product")),
                ("good", models.PositiveIntegerField(verbose_name="good parts")),
                ("scrap", models.PositiveIntegerField(verbose_name="scrap parts")),
                ("startup_scrap", models.PositiveIntegerField(default=0, verbose_name="of which at start-up")),
                (
                    "ideal_cycle_seconds",
                    models.FloatField(
                        help_text="The shortest time in which the machine can make one part.",
                        verbose_name="ideal cycle time in seconds",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "machine",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="plant.machine",
                        verbose_name="machine",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical production count",
                "verbose_name_plural": "historical production counts",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalStandbyClass",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "loss",
                    models.CharField(
                        choices=[
                            ("idling", "Idling and waiting"),
                            ("setup", "Set-up and tool changes"),
                            ("not_planned", "No production was planned"),
                        ],
                        max_length=12,
                        verbose_name="counts as",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "reason",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="downtime.reason",
                        verbose_name="reason",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical standby class",
                "verbose_name_plural": "historical standby classs",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="ShiftCount",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField(help_text="The day on which the shift starts.", verbose_name="day")),
                (
                    "shift",
                    models.CharField(
                        blank=True,
                        help_text="Its name in the calendar. If empty, all that day's shifts.",
                        max_length=100,
                        verbose_name="shift",
                    ),
                ),
                ("shift_key", cmms.core.fields.MatchKeyField(editable=False, source="shift")),
                ("product", models.CharField(blank=True, max_length=100, verbose_name="product")),
                ("product_key", cmms.core.fields.MatchKeyField(editable=False, source="product")),
                ("good", models.PositiveIntegerField(verbose_name="good parts")),
                ("scrap", models.PositiveIntegerField(verbose_name="scrap parts")),
                ("startup_scrap", models.PositiveIntegerField(default=0, verbose_name="of which at start-up")),
                (
                    "ideal_cycle_seconds",
                    models.FloatField(
                        help_text="The shortest time in which the machine can make one part.",
                        verbose_name="ideal cycle time in seconds",
                    ),
                ),
                (
                    "machine",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="counts",
                        to="plant.machine",
                        verbose_name="machine",
                    ),
                ),
            ],
            options={
                "verbose_name": "production count",
                "ordering": ["-day", "-id"],
                "indexes": [models.Index(fields=["day"], name="count_by_day")],
                "constraints": [
                    models.UniqueConstraint(fields=("machine", "day", "shift_key", "product_key"), name="count_once"),
                    models.CheckConstraint(
                        condition=models.Q(("startup_scrap__lte", models.F("scrap"))), name="count_startup_is_scrap"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("ideal_cycle_seconds__gt", 0)), name="count_cycle_positive"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="StandbyClass",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "loss",
                    models.CharField(
                        choices=[
                            ("idling", "Idling and waiting"),
                            ("setup", "Set-up and tool changes"),
                            ("not_planned", "No production was planned"),
                        ],
                        max_length=12,
                        verbose_name="counts as",
                    ),
                ),
                (
                    "reason",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="oee_class",
                        to="downtime.reason",
                        verbose_name="reason",
                    ),
                ),
            ],
            options={
                "verbose_name": "standby class",
                "ordering": ["id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("loss__in", ["idling", "setup", "not_planned"])), name="standby_loss_known"
                    )
                ],
            },
        ),
    ]
