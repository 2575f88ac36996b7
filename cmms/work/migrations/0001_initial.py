from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import cmms.core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("downtime", "0001_initial"),
        ("parts", "0001_initial"),
        ("plant", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="FeedKey",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(max_length=64, unique=True)),
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="feed_key",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="HistoricalMeter",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("gauge", "Measurement, such as vibration or temperature"),
                            ("counter", "Counter, such as strokes or kilometres"),
                        ],
                        default="gauge",
                        max_length=10,
                        verbose_name="kind",
                    ),
                ),
                ("unit", models.CharField(blank=True, max_length=20, verbose_name="unit")),
                ("lower_limit", models.FloatField(blank=True, null=True, verbose_name="lower limit")),
                (
                    "upper_limit",
                    models.FloatField(
                        blank=True,
                        help_text="A reading that reaches a limit raises one work order.",
                        null=True,
                        verbose_name="upper limit",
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
                "verbose_name": "historical meter",
                "verbose_name_plural": "historical meters",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalRates",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "labour",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000.0),
                        ],
                        verbose_name="cost of a fitter's hour",
                    ),
                ),
                (
                    "downtime",
                    models.FloatField(
                        blank=True,
                        help_text="Lost production, counted during the machine's shifts.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000.0),
                        ],
                        verbose_name="cost of an hour of one machine standing",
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
                    "site",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="plant.site",
                        verbose_name="site",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical hourly rates",
                "verbose_name_plural": "historical hourly ratess",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Meter",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                ("name_key", cmms.core.fields.MatchKeyField(editable=False, source="name")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("gauge", "Measurement, such as vibration or temperature"),
                            ("counter", "Counter, such as strokes or kilometres"),
                        ],
                        default="gauge",
                        max_length=10,
                        verbose_name="kind",
                    ),
                ),
                ("unit", models.CharField(blank=True, max_length=20, verbose_name="unit")),
                ("lower_limit", models.FloatField(blank=True, null=True, verbose_name="lower limit")),
                (
                    "upper_limit",
                    models.FloatField(
                        blank=True,
                        help_text="A reading that reaches a limit raises one work order.",
                        null=True,
                        verbose_name="upper limit",
                    ),
                ),
                (
                    "machine",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="meters",
                        to="plant.machine",
                        verbose_name="machine",
                    ),
                ),
            ],
            options={
                "verbose_name": "meter",
                "ordering": ["machine__code_key", "name_key"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalReading",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("at", models.DateTimeField(blank=True, verbose_name="time")),
                ("value", models.FloatField(verbose_name="value")),
                (
                    "restarts_at",
                    models.FloatField(
                        blank=True,
                        help_text="Only if the counter was replaced or reset after this reading; usually 0.",
                        null=True,
                        verbose_name="replaced by a counter that shows",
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
                    "meter",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="work.meter",
                        verbose_name="meter",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical reading",
                "verbose_name_plural": "historical readings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalPlan",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("description", models.TextField(blank=True, max_length=5000, verbose_name="description")),
                (
                    "priority",
                    models.PositiveSmallIntegerField(
                        choices=[(1, "Urgent"), (2, "High"), (3, "Normal"), (4, "Low")],
                        default=3,
                        verbose_name="priority",
                    ),
                ),
                ("due_time", models.TimeField(blank=True, null=True, verbose_name="time of day")),
                (
                    "estimated_hours",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.01),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="estimated hours",
                    ),
                ),
                (
                    "stops_machine",
                    models.BooleanField(
                        default=False,
                        help_text="Starting and finishing the work logs a maintenance stop.",
                        verbose_name="stops the machine",
                    ),
                ),
                (
                    "renews",
                    models.BooleanField(
                        default=False,
                        help_text="Afterwards the component or tool, or else the whole machine, is as good as new.",
                        verbose_name="renews",
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "checklist",
                    models.TextField(blank=True, help_text="One step on each line.", verbose_name="checklist"),
                ),
                (
                    "every_count",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="every",
                    ),
                ),
                (
                    "every_unit",
                    models.CharField(
                        choices=[("day", "days"), ("week", "weeks"), ("month", "months"), ("year", "years")],
                        default="month",
                        max_length=5,
                        verbose_name="unit of time",
                    ),
                ),
                (
                    "every_hours",
                    models.FloatField(
                        blank=True,
                        help_text="Taken from the shifts and the stop log: there is no meter to read.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000000),
                        ],
                        verbose_name="every so many operating hours",
                    ),
                ),
                (
                    "every_meter",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.001),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="every so many on the counter",
                    ),
                ),
                (
                    "counting",
                    models.CharField(
                        choices=[
                            ("fixed", "Fixed: from when the last job was due"),
                            ("completion", "From when the last job was done"),
                            ("renewal", "From the last renewal, a repair included"),
                        ],
                        default="fixed",
                        max_length=10,
                        verbose_name="counting",
                    ),
                ),
                ("first_due", models.DateField(blank=True, null=True, verbose_name="first due")),
                (
                    "last_done",
                    models.DateField(
                        blank=True,
                        help_text="Without either date, operating hours count from the start of the machine's record.",
                        null=True,
                        verbose_name="last done before this plan",
                    ),
                ),
                (
                    "lead_days",
                    models.PositiveSmallIntegerField(
                        default=0,
                        help_text="The work order appears this long before it is due.",
                        validators=[django.core.validators.MaxValueValidator(365)],
                        verbose_name="lead time in days",
                    ),
                ),
                ("active", models.BooleanField(default=True, verbose_name="raises work orders")),
                ("adopted_at", models.DateTimeField(editable=False, null=True, verbose_name="advice adopted")),
                ("advised_hours", models.FloatField(editable=False, null=True, verbose_name="advised interval")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "assignee",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="assignee",
                    ),
                ),
                (
                    "component",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="plant.component",
                        verbose_name="component",
                    ),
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
                (
                    "reason",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="downtime.reason",
                        verbose_name="reason",
                    ),
                ),
                (
                    "tool",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="plant.tool",
                        verbose_name="tool",
                    ),
                ),
                (
                    "meter",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="work.meter",
                        verbose_name="counter",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical maintenance plan",
                "verbose_name_plural": "historical maintenance plans",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Plan",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("description", models.TextField(blank=True, max_length=5000, verbose_name="description")),
                (
                    "priority",
                    models.PositiveSmallIntegerField(
                        choices=[(1, "Urgent"), (2, "High"), (3, "Normal"), (4, "Low")],
                        default=3,
                        verbose_name="priority",
                    ),
                ),
                ("due_time", models.TimeField(blank=True, null=True, verbose_name="time of day")),
                (
                    "estimated_hours",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.01),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="estimated hours",
                    ),
                ),
                (
                    "stops_machine",
                    models.BooleanField(
                        default=False,
                        help_text="Starting and finishing the work logs a maintenance stop.",
                        verbose_name="stops the machine",
                    ),
                ),
                (
                    "renews",
                    models.BooleanField(
                        default=False,
                        help_text="Afterwards the component or tool, or else the whole machine, is as good as new.",
                        verbose_name="renews",
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("name_key", cmms.core.fields.MatchKeyField(editable=False, source="name")),
                (
                    "checklist",
                    models.TextField(blank=True, help_text="One step on each line.", verbose_name="checklist"),
                ),
                (
                    "every_count",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="every",
                    ),
                ),
                (
                    "every_unit",
                    models.CharField(
                        choices=[("day", "days"), ("week", "weeks"), ("month", "months"), ("year", "years")],
                        default="month",
                        max_length=5,
                        verbose_name="unit of time",
                    ),
                ),
                (
                    "every_hours",
                    models.FloatField(
                        blank=True,
                        help_text="Taken from the shifts and the stop log: there is no meter to read.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000000),
                        ],
                        verbose_name="every so many operating hours",
                    ),
                ),
                (
                    "every_meter",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.001),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="every so many on the counter",
                    ),
                ),
                (
                    "counting",
                    models.CharField(
                        choices=[
                            ("fixed", "Fixed: from when the last job was due"),
                            ("completion", "From when the last job was done"),
                            ("renewal", "From the last renewal, a repair included"),
                        ],
                        default="fixed",
                        max_length=10,
                        verbose_name="counting",
                    ),
                ),
                ("first_due", models.DateField(blank=True, null=True, verbose_name="first due")),
                (
                    "last_done",
                    models.DateField(
                        blank=True,
                        help_text="Without either date, operating hours count from the start of the machine's record.",
                        null=True,
                        verbose_name="last done before this plan",
                    ),
                ),
                (
                    "lead_days",
                    models.PositiveSmallIntegerField(
                        default=0,
                        help_text="The work order appears this long before it is due.",
                        validators=[django.core.validators.MaxValueValidator(365)],
                        verbose_name="lead time in days",
                    ),
                ),
                ("active", models.BooleanField(default=True, verbose_name="raises work orders")),
                ("adopted_at", models.DateTimeField(editable=False, null=True, verbose_name="advice adopted")),
                ("advised_hours", models.FloatField(editable=False, null=True, verbose_name="advised interval")),
                ("next_due", models.DateField(editable=False, null=True, verbose_name="next due")),
                ("checked_at", models.DateTimeField(editable=False, null=True)),
                ("check_after", models.DateTimeField(editable=False, null=True)),
                ("revision", models.PositiveIntegerField(default=0, editable=False)),
                ("restarted_after", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "assignee",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="assignee",
                    ),
                ),
                (
                    "component",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plant.component",
                        verbose_name="component",
                    ),
                ),
                (
                    "machine",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="plans",
                        to="plant.machine",
                        verbose_name="machine",
                    ),
                ),
                (
                    "meter",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="plans",
                        to="work.meter",
                        verbose_name="counter",
                    ),
                ),
                (
                    "reason",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="downtime.reason",
                        verbose_name="reason",
                    ),
                ),
                (
                    "tool",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plant.tool",
                        verbose_name="tool",
                    ),
                ),
            ],
            options={
                "verbose_name": "maintenance plan",
                "ordering": ["machine__code_key", "name_key"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalWorkOrder",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("description", models.TextField(blank=True, max_length=5000, verbose_name="description")),
                (
                    "priority",
                    models.PositiveSmallIntegerField(
                        choices=[(1, "Urgent"), (2, "High"), (3, "Normal"), (4, "Low")],
                        default=3,
                        verbose_name="priority",
                    ),
                ),
                ("due_time", models.TimeField(blank=True, null=True, verbose_name="time of day")),
                (
                    "estimated_hours",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.01),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="estimated hours",
                    ),
                ),
                (
                    "stops_machine",
                    models.BooleanField(
                        default=False,
                        help_text="Starting and finishing the work logs a maintenance stop.",
                        verbose_name="stops the machine",
                    ),
                ),
                (
                    "renews",
                    models.BooleanField(
                        default=False,
                        help_text="Afterwards the component or tool, or else the whole machine, is as good as new.",
                        verbose_name="renews",
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("corrective", "Corrective"),
                            ("preventive", "Preventive"),
                            ("requested", "Requested"),
                        ],
                        default="requested",
                        max_length=12,
                        verbose_name="kind",
                    ),
                ),
                ("title", models.CharField(max_length=200, verbose_name="what is to be done")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "To do"),
                            ("in_progress", "In progress"),
                            ("on_hold", "On hold"),
                            ("done", "Done"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="open",
                        editable=False,
                        max_length=12,
                        verbose_name="status",
                    ),
                ),
                ("due", models.DateField(blank=True, help_text="If empty, the priority decides.", verbose_name="due")),
                ("started_at", models.DateTimeField(editable=False, null=True, verbose_name="work started")),
                ("closed_at", models.DateTimeField(editable=False, null=True, verbose_name="work closed")),
                ("cause", models.CharField(blank=True, max_length=200, verbose_name="cause")),
                ("remedy", models.TextField(blank=True, max_length=5000, verbose_name="remedy")),
                (
                    "other_cost",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        help_text="Contractors, and material that is not from stock.",
                        max_digits=12,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="other cost",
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
                    "assignee",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="assignee",
                    ),
                ),
                (
                    "component",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="plant.component",
                        verbose_name="component",
                    ),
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
                (
                    "stop",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="downtime.stop",
                        verbose_name="stop",
                    ),
                ),
                (
                    "tool",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="plant.tool",
                        verbose_name="tool",
                    ),
                ),
                (
                    "meter",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="work.meter",
                        verbose_name="meter",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="work.plan",
                        verbose_name="maintenance plan",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical work order",
                "verbose_name_plural": "historical work orders",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Rates",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "labour",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000.0),
                        ],
                        verbose_name="cost of a fitter's hour",
                    ),
                ),
                (
                    "downtime",
                    models.FloatField(
                        blank=True,
                        help_text="Lost production, counted during the machine's shifts.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000.0),
                        ],
                        verbose_name="cost of an hour of one machine standing",
                    ),
                ),
                (
                    "site",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rates",
                        to="plant.site",
                        verbose_name="site",
                    ),
                ),
            ],
            options={
                "verbose_name": "hourly rates",
            },
        ),
        migrations.CreateModel(
            name="Reading",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("at", models.DateTimeField(blank=True, verbose_name="time")),
                ("value", models.FloatField(verbose_name="value")),
                (
                    "restarts_at",
                    models.FloatField(
                        blank=True,
                        help_text="Only if the counter was replaced or reset after this reading; usually 0.",
                        null=True,
                        verbose_name="replaced by a counter that shows",
                    ),
                ),
                ("total", models.FloatField(editable=False, verbose_name="total")),
                (
                    "by",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "meter",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="readings",
                        to="work.meter",
                        verbose_name="meter",
                    ),
                ),
            ],
            options={
                "verbose_name": "reading",
                "ordering": ["-at"],
            },
        ),
        migrations.CreateModel(
            name="WorkOrder",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("description", models.TextField(blank=True, max_length=5000, verbose_name="description")),
                (
                    "priority",
                    models.PositiveSmallIntegerField(
                        choices=[(1, "Urgent"), (2, "High"), (3, "Normal"), (4, "Low")],
                        default=3,
                        verbose_name="priority",
                    ),
                ),
                ("due_time", models.TimeField(blank=True, null=True, verbose_name="time of day")),
                (
                    "estimated_hours",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.01),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="estimated hours",
                    ),
                ),
                (
                    "stops_machine",
                    models.BooleanField(
                        default=False,
                        help_text="Starting and finishing the work logs a maintenance stop.",
                        verbose_name="stops the machine",
                    ),
                ),
                (
                    "renews",
                    models.BooleanField(
                        default=False,
                        help_text="Afterwards the component or tool, or else the whole machine, is as good as new.",
                        verbose_name="renews",
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("corrective", "Corrective"),
                            ("preventive", "Preventive"),
                            ("requested", "Requested"),
                        ],
                        default="requested",
                        max_length=12,
                        verbose_name="kind",
                    ),
                ),
                ("title", models.CharField(max_length=200, verbose_name="what is to be done")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "To do"),
                            ("in_progress", "In progress"),
                            ("on_hold", "On hold"),
                            ("done", "Done"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="open",
                        editable=False,
                        max_length=12,
                        verbose_name="status",
                    ),
                ),
                ("due", models.DateField(blank=True, help_text="If empty, the priority decides.", verbose_name="due")),
                ("started_at", models.DateTimeField(editable=False, null=True, verbose_name="work started")),
                ("closed_at", models.DateTimeField(editable=False, null=True, verbose_name="work closed")),
                ("cause", models.CharField(blank=True, max_length=200, verbose_name="cause")),
                ("remedy", models.TextField(blank=True, max_length=5000, verbose_name="remedy")),
                (
                    "other_cost",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        help_text="Contractors, and material that is not from stock.",
                        max_digits=12,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="other cost",
                    ),
                ),
                ("alarm_at", models.DateTimeField(editable=False, null=True)),
                ("sequence", models.PositiveIntegerField(editable=False, null=True)),
                ("planned_due", models.DateField(editable=False, null=True)),
                (
                    "trigger",
                    models.CharField(
                        blank=True,
                        choices=[("calendar", "Calendar"), ("hours", "Hours"), ("meter", "Meter")],
                        editable=False,
                        max_length=8,
                    ),
                ),
                ("mark", models.FloatField(editable=False, null=True)),
                ("passed_over", models.JSONField(default=list, editable=False)),
                ("labour_hours", models.FloatField(default=0, editable=False, verbose_name="labour hours")),
                ("labour_cost", models.FloatField(default=0, editable=False, verbose_name="labour cost")),
                ("parts_cost", models.FloatField(default=0, editable=False, verbose_name="parts cost")),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name="raised"),
                ),
                ("key", models.CharField(blank=True, editable=False, max_length=100)),
                (
                    "assignee",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="assignee",
                    ),
                ),
                (
                    "component",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plant.component",
                        verbose_name="component",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "machine",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="orders",
                        to="plant.machine",
                        verbose_name="machine",
                    ),
                ),
                (
                    "meter",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="orders",
                        to="work.meter",
                        verbose_name="meter",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="orders",
                        to="work.plan",
                        verbose_name="maintenance plan",
                    ),
                ),
                (
                    "stop",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="orders",
                        to="downtime.stop",
                        verbose_name="stop",
                    ),
                ),
                (
                    "tool",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plant.tool",
                        verbose_name="tool",
                    ),
                ),
            ],
            options={
                "verbose_name": "work order",
                "ordering": ["due", "priority", "id"],
            },
        ),
        migrations.CreateModel(
            name="PartUse",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "movement",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="use", to="parts.movement"
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="part_uses",
                        to="work.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Labour",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("start", models.DateTimeField(verbose_name="start")),
                ("end", models.DateTimeField(null=True, verbose_name="end")),
                ("rate", models.FloatField(editable=False, null=True, verbose_name="hourly rate")),
                (
                    "person",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="person",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="labour",
                        to="work.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "labour",
                "ordering": ["start", "id"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalLabour",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("start", models.DateTimeField(verbose_name="start")),
                ("end", models.DateTimeField(null=True, verbose_name="end")),
                ("rate", models.FloatField(editable=False, null=True, verbose_name="hourly rate")),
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
                    "person",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="person",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="work.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical labour",
                "verbose_name_plural": "historical labours",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalChecklistItem",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("text", models.CharField(max_length=300, verbose_name="step")),
                ("done", models.BooleanField(default=False, verbose_name="step done")),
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
                    "order",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="work.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical step",
                "verbose_name_plural": "historical steps",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalAttachment",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("name", models.CharField(editable=False, max_length=255, verbose_name="name")),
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
                    "order",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="work.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical attachment",
                "verbose_name_plural": "historical attachments",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Comment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("text", models.TextField(max_length=5000, verbose_name="comment")),
                (
                    "by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="comments",
                        to="work.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "ordering": ["at", "id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ChecklistItem",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("text", models.CharField(max_length=300, verbose_name="step")),
                ("position", models.PositiveSmallIntegerField(editable=False)),
                ("done", models.BooleanField(default=False, verbose_name="step done")),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="checklist",
                        to="work.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "step",
                "ordering": ["position", "id"],
            },
        ),
        migrations.CreateModel(
            name="Attachment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("file", models.FileField(upload_to="orders/%Y/%m", verbose_name="file")),
                ("name", models.CharField(editable=False, max_length=255, verbose_name="name")),
                (
                    "by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="attachments",
                        to="work.workorder",
                        verbose_name="work order",
                    ),
                ),
            ],
            options={
                "verbose_name": "attachment",
                "ordering": ["at", "id"],
                "abstract": False,
            },
        ),
        migrations.AddConstraint(
            model_name="meter",
            constraint=models.UniqueConstraint(fields=("machine", "name_key"), name="meter_name_unique"),
        ),
        migrations.AddConstraint(
            model_name="meter",
            constraint=models.CheckConstraint(
                condition=models.Q(("name_key", ""), _negated=True), name="meter_has_name"
            ),
        ),
        migrations.AddConstraint(
            model_name="meter",
            constraint=models.CheckConstraint(
                condition=models.Q(("kind__in", ["gauge", "counter"])), name="meter_kind_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="meter",
            constraint=models.CheckConstraint(
                condition=models.Q(("upper_limit__gt", models.F("lower_limit"))), name="meter_limits_in_order"
            ),
        ),
        migrations.AddConstraint(
            model_name="plan",
            constraint=models.UniqueConstraint(fields=("machine", "name_key"), name="plan_name_unique"),
        ),
        migrations.AddConstraint(
            model_name="plan",
            constraint=models.CheckConstraint(
                condition=models.Q(("name_key", ""), _negated=True), name="plan_has_name"
            ),
        ),
        migrations.AddConstraint(
            model_name="plan",
            constraint=models.CheckConstraint(
                condition=models.Q(("every_count", None), ("every_hours", None), ("every_meter", None), _negated=True),
                name="plan_has_interval",
            ),
        ),
        migrations.AddConstraint(
            model_name="plan",
            constraint=models.CheckConstraint(
                condition=models.Q(("every_count__gt", 0), ("every_hours__gt", 0), ("every_meter__gt", 0)),
                name="plan_intervals_positive",
            ),
        ),
        migrations.AddConstraint(
            model_name="plan",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("every_meter", None), ("meter", None)),
                    models.Q(("every_meter__isnull", False), ("meter__isnull", False)),
                    _connector="OR",
                ),
                name="plan_meter_has_interval",
            ),
        ),
        migrations.AddConstraint(
            model_name="plan",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("every_count__isnull", False), ("first_due", None), ("last_done", None), _negated=True
                ),
                name="plan_calendar_has_start",
            ),
        ),
        migrations.AddConstraint(
            model_name="plan",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("counting__in", ["fixed", "completion", "renewal"]),
                    ("every_unit__in", ["day", "week", "month", "year"]),
                ),
                name="plan_choices_known",
            ),
        ),
        migrations.AddIndex(
            model_name="reading",
            index=models.Index(fields=["meter", "total"], name="reading_by_total"),
        ),
        migrations.AddConstraint(
            model_name="reading",
            constraint=models.UniqueConstraint(fields=("meter", "at"), name="reading_one_per_moment"),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(fields=["status", "due"], name="order_by_status"),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(fields=["due"], name="order_by_due"),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(fields=["closed_at"], name="order_by_closing"),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(fields=["planned_due"], name="order_by_planned_due"),
        ),
        migrations.AddConstraint(
            model_name="workorder",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("kind__in", ["corrective", "preventive", "requested"]),
                    ("priority__range", (1, 4)),
                    ("status__in", ["open", "in_progress", "on_hold", "done", "cancelled"]),
                ),
                name="order_choices_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="workorder",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("closed_at", None), ("status__in", ("open", "in_progress", "on_hold"))),
                    models.Q(
                        models.Q(("status__in", ("open", "in_progress", "on_hold")), _negated=True),
                        ("closed_at__isnull", False),
                    ),
                    _connector="OR",
                ),
                name="order_closed_has_time",
            ),
        ),
        migrations.AddConstraint(
            model_name="workorder",
            constraint=models.CheckConstraint(
                condition=models.Q(("closed_at__gte", models.F("started_at"))), name="order_closes_after_start"
            ),
        ),
        migrations.AddConstraint(
            model_name="workorder",
            constraint=models.CheckConstraint(
                condition=models.Q(("other_cost__gte", 0)), name="order_cost_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="workorder",
            constraint=models.UniqueConstraint(fields=("plan", "sequence"), name="order_one_per_occurrence"),
        ),
        migrations.AddConstraint(
            model_name="workorder",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status__in", ("open", "in_progress", "on_hold"))),
                fields=("meter",),
                name="order_one_open_per_meter",
            ),
        ),
        migrations.AddConstraint(
            model_name="workorder",
            constraint=models.UniqueConstraint(
                condition=models.Q(("kind", "corrective"), models.Q(("status", "cancelled"), _negated=True)),
                fields=("stop",),
                name="order_one_per_breakdown",
            ),
        ),
        migrations.AddConstraint(
            model_name="workorder",
            constraint=models.UniqueConstraint(
                condition=models.Q(("key", ""), _negated=True), fields=("machine", "key"), name="order_key_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="labour",
            constraint=models.CheckConstraint(
                condition=models.Q(("end__gte", models.F("start"))), name="labour_ends_after_start"
            ),
        ),
        migrations.AddConstraint(
            model_name="labour",
            constraint=models.UniqueConstraint(
                condition=models.Q(("end", None)), fields=("person",), name="labour_one_running_per_person"
            ),
        ),
    ]
