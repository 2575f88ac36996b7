import django.db.models.deletion
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import cmms.core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("plant", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Line",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                ("name_key", cmms.core.fields.MatchKeyField(editable=False, source="name")),
                (
                    "notation",
                    models.CharField(
                        choices=[("diagram", "Block diagram"), ("fault_tree", "Fault tree")],
                        default="diagram",
                        max_length=12,
                        verbose_name="written as",
                    ),
                ),
                ("structure", models.TextField(verbose_name="structure")),
                (
                    "crews",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="If empty, no repair waits for another.",
                        null=True,
                        verbose_name="repair crews",
                    ),
                ),
                ("order_hours", models.FloatField(default=8, verbose_name="length of a typical order (h)")),
                (
                    "buffer_hours",
                    models.FloatField(
                        default=0,
                        help_text="Stock after the line absorbs stops shorter than this.",
                        verbose_name="buffer (h)",
                    ),
                ),
                (
                    "hour_value",
                    models.FloatField(
                        blank=True,
                        help_text="Turns hours gained into money.",
                        null=True,
                        verbose_name="value of an hour of full output",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="lines",
                        to="plant.site",
                        verbose_name="site",
                    ),
                ),
                (
                    "variant_of",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="variants",
                        to="systems.line",
                        verbose_name="variant of",
                    ),
                ),
            ],
            options={
                "verbose_name": "line",
                "ordering": ["name_key"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalLineCause",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("blocks", models.JSONField(verbose_name="blocks")),
                (
                    "beta",
                    models.FloatField(
                        blank=True,
                        help_text="Of the failures of the most reliable of them. Give this or the hours between occurrences.",
                        null=True,
                        verbose_name="share of their failures (β)",
                    ),
                ),
                ("mtbf", models.FloatField(blank=True, null=True, verbose_name="hours between occurrences")),
                (
                    "mttr",
                    models.FloatField(
                        blank=True,
                        help_text="If empty, the mean of the blocks.",
                        null=True,
                        verbose_name="downtime per failure (h)",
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
                    "line",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="systems.line",
                        verbose_name="line",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical common cause",
                "verbose_name_plural": "historical common causes",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalLineBlock",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                (
                    "mtbf",
                    models.FloatField(
                        blank=True, help_text="If empty, from the log.", null=True, verbose_name="MTBF (h)"
                    ),
                ),
                (
                    "mttr",
                    models.FloatField(
                        blank=True,
                        help_text="If empty, from the log.",
                        null=True,
                        verbose_name="downtime per failure (h)",
                    ),
                ),
                ("share", models.FloatField(default=1, verbose_name="share of the full output")),
                ("spares", models.PositiveSmallIntegerField(default=0, verbose_name="standby machines")),
                (
                    "standby",
                    models.CharField(
                        choices=[
                            ("cold", "Cold: it cannot fail while it waits"),
                            ("hot", "Hot: it runs alongside, and can fail"),
                        ],
                        default="cold",
                        max_length=4,
                        verbose_name="kind of standby",
                    ),
                ),
                ("switch", models.FloatField(default=1, verbose_name="chance that the changeover works")),
                (
                    "inspection_interval",
                    models.FloatField(
                        blank=True,
                        help_text="Only for a block whose failure nobody notices until it is inspected.",
                        null=True,
                        verbose_name="inspection interval (h)",
                    ),
                ),
                (
                    "shape",
                    models.FloatField(
                        blank=True,
                        help_text="Above 1, it wears out. If empty, fitted to the log.",
                        null=True,
                        verbose_name="Weibull shape",
                    ),
                ),
                (
                    "repair_sd",
                    models.FloatField(
                        blank=True,
                        help_text="If empty, from the log.",
                        null=True,
                        verbose_name="standard deviation of the downtime (h)",
                    ),
                ),
                ("fade", models.FloatField(default=0, verbose_name="output lost gradually by the end of its life")),
                ("service_age", models.FloatField(blank=True, null=True, verbose_name="service after running for (h)")),
                (
                    "service_every",
                    models.FloatField(blank=True, null=True, verbose_name="service at fixed times, every (h)"),
                ),
                ("service_hours", models.FloatField(default=0, verbose_name="a service takes (h)")),
                (
                    "repair_every",
                    models.FloatField(blank=True, null=True, verbose_name="repairs only at shutdowns, every (h)"),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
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
                    "line",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="systems.line",
                        verbose_name="line",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical block",
                "verbose_name_plural": "historical blocks",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalLine",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                (
                    "notation",
                    models.CharField(
                        choices=[("diagram", "Block diagram"), ("fault_tree", "Fault tree")],
                        default="diagram",
                        max_length=12,
                        verbose_name="written as",
                    ),
                ),
                ("structure", models.TextField(verbose_name="structure")),
                (
                    "crews",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="If empty, no repair waits for another.",
                        null=True,
                        verbose_name="repair crews",
                    ),
                ),
                ("order_hours", models.FloatField(default=8, verbose_name="length of a typical order (h)")),
                (
                    "buffer_hours",
                    models.FloatField(
                        default=0,
                        help_text="Stock after the line absorbs stops shorter than this.",
                        verbose_name="buffer (h)",
                    ),
                ),
                (
                    "hour_value",
                    models.FloatField(
                        blank=True,
                        help_text="Turns hours gained into money.",
                        null=True,
                        verbose_name="value of an hour of full output",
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
                (
                    "variant_of",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="systems.line",
                        verbose_name="variant of",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical line",
                "verbose_name_plural": "historical lines",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Comparison",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("period", models.CharField(max_length=30, verbose_name="rates from")),
                ("hours", models.FloatField(verbose_name="hours to simulate")),
                ("runs", models.PositiveIntegerField(verbose_name="runs")),
                ("seed", models.PositiveIntegerField(verbose_name="seed")),
                ("demand", models.FloatField(verbose_name="output needed")),
                ("inputs", models.JSONField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("running", "Simulating"),
                            ("done", "Simulated"),
                            ("failed", "Not finished"),
                        ],
                        db_index=True,
                        default="queued",
                        max_length=8,
                        verbose_name="state",
                    ),
                ),
                ("progress", models.FloatField(default=0, verbose_name="progress")),
                ("result", models.JSONField(null=True)),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("alive_at", models.DateTimeField(null=True)),
                ("asked_at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="asked at")),
                (
                    "asked_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="comparisons",
                        to="systems.line",
                        verbose_name="line",
                    ),
                ),
                (
                    "variant",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="systems.line",
                        verbose_name="variant",
                    ),
                ),
            ],
            options={
                "verbose_name": "what-if",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="LineBlock",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                (
                    "mtbf",
                    models.FloatField(
                        blank=True, help_text="If empty, from the log.", null=True, verbose_name="MTBF (h)"
                    ),
                ),
                (
                    "mttr",
                    models.FloatField(
                        blank=True,
                        help_text="If empty, from the log.",
                        null=True,
                        verbose_name="downtime per failure (h)",
                    ),
                ),
                ("share", models.FloatField(default=1, verbose_name="share of the full output")),
                ("spares", models.PositiveSmallIntegerField(default=0, verbose_name="standby machines")),
                (
                    "standby",
                    models.CharField(
                        choices=[
                            ("cold", "Cold: it cannot fail while it waits"),
                            ("hot", "Hot: it runs alongside, and can fail"),
                        ],
                        default="cold",
                        max_length=4,
                        verbose_name="kind of standby",
                    ),
                ),
                ("switch", models.FloatField(default=1, verbose_name="chance that the changeover works")),
                (
                    "inspection_interval",
                    models.FloatField(
                        blank=True,
                        help_text="Only for a block whose failure nobody notices until it is inspected.",
                        null=True,
                        verbose_name="inspection interval (h)",
                    ),
                ),
                (
                    "shape",
                    models.FloatField(
                        blank=True,
                        help_text="Above 1, it wears out. If empty, fitted to the log.",
                        null=True,
                        verbose_name="Weibull shape",
                    ),
                ),
                (
                    "repair_sd",
                    models.FloatField(
                        blank=True,
                        help_text="If empty, from the log.",
                        null=True,
                        verbose_name="standard deviation of the downtime (h)",
                    ),
                ),
                ("fade", models.FloatField(default=0, verbose_name="output lost gradually by the end of its life")),
                ("service_age", models.FloatField(blank=True, null=True, verbose_name="service after running for (h)")),
                (
                    "service_every",
                    models.FloatField(blank=True, null=True, verbose_name="service at fixed times, every (h)"),
                ),
                ("service_hours", models.FloatField(default=0, verbose_name="a service takes (h)")),
                (
                    "repair_every",
                    models.FloatField(blank=True, null=True, verbose_name="repairs only at shutdowns, every (h)"),
                ),
                (
                    "component",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="line_blocks",
                        to="plant.component",
                        verbose_name="component",
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="blocks",
                        to="systems.line",
                        verbose_name="line",
                    ),
                ),
                (
                    "machine",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="line_blocks",
                        to="plant.machine",
                        verbose_name="machine",
                    ),
                ),
            ],
            options={
                "verbose_name": "block",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="LineCause",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("blocks", models.JSONField(verbose_name="blocks")),
                (
                    "beta",
                    models.FloatField(
                        blank=True,
                        help_text="Of the failures of the most reliable of them. Give this or the hours between occurrences.",
                        null=True,
                        verbose_name="share of their failures (β)",
                    ),
                ),
                ("mtbf", models.FloatField(blank=True, null=True, verbose_name="hours between occurrences")),
                (
                    "mttr",
                    models.FloatField(
                        blank=True,
                        help_text="If empty, the mean of the blocks.",
                        null=True,
                        verbose_name="downtime per failure (h)",
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="common_causes",
                        to="systems.line",
                        verbose_name="line",
                    ),
                ),
            ],
            options={
                "verbose_name": "common cause",
                "ordering": ["pk"],
            },
        ),
        migrations.AddConstraint(
            model_name="line",
            constraint=models.UniqueConstraint(fields=("site", "name_key"), name="line_name_unique"),
        ),
        migrations.AddConstraint(
            model_name="line",
            constraint=models.CheckConstraint(
                condition=models.Q(("name_key", ""), _negated=True), name="line_has_name"
            ),
        ),
        migrations.AddConstraint(
            model_name="line",
            constraint=models.CheckConstraint(
                condition=models.Q(("notation__in", ["diagram", "fault_tree"])), name="line_notation_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="line",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("buffer_hours__gte", 0), ("crews__gt", 0), ("hour_value__gt", 0), ("order_hours__gt", 0)
                ),
                name="line_figures_positive",
            ),
        ),
        migrations.AddConstraint(
            model_name="lineblock",
            constraint=models.UniqueConstraint(fields=("line", "name"), name="block_name_unique"),
        ),
        migrations.AddConstraint(
            model_name="lineblock",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("machine__isnull", False),
                    models.Q(("component", None), ("mtbf__isnull", False), ("mttr__isnull", False)),
                    _connector="OR",
                ),
                name="block_has_machine_or_rates",
            ),
        ),
        migrations.AddConstraint(
            model_name="lineblock",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("fade__range", (0, 1)),
                    ("mtbf__gt", 0),
                    ("mttr__gte", 0),
                    ("share__gt", 0),
                    ("share__lte", 1),
                    ("switch__range", (0, 1)),
                ),
                name="block_figures_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="linecause",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("beta__isnull", False), ("beta__range", (0, 1)), ("mtbf", None)),
                    models.Q(("beta", None), ("mtbf__gt", 0), ("mtbf__isnull", False)),
                    _connector="OR",
                ),
                name="cause_has_beta_or_rate",
            ),
        ),
    ]
