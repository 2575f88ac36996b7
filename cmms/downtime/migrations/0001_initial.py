import django.db.models.deletion
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import cmms.core.fields
import cmms.downtime.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("plant", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="HistoricalLabel",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("issued_at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="issued at")),
                ("revoked_at", models.DateTimeField(blank=True, null=True, verbose_name="revoked at")),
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
                "verbose_name": "historical label",
                "verbose_name_plural": "historical labels",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalReason",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "category",
                    models.CharField(
                        choices=[
                            ("repair", "Breakdown"),
                            ("maintenance", "Maintenance"),
                            ("tool", "Tool failure"),
                            ("standby", "Standby"),
                        ],
                        max_length=12,
                        verbose_name="category",
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "renews",
                    models.BooleanField(
                        default=False,
                        help_text="After this maintenance the machine is as good as new.",
                        verbose_name="renews",
                    ),
                ),
                ("offered", models.BooleanField(default=True, verbose_name="offered to operators")),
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
                "verbose_name": "historical reason",
                "verbose_name_plural": "historical reasons",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Reason",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "category",
                    models.CharField(
                        choices=[
                            ("repair", "Breakdown"),
                            ("maintenance", "Maintenance"),
                            ("tool", "Tool failure"),
                            ("standby", "Standby"),
                        ],
                        max_length=12,
                        verbose_name="category",
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("name_key", cmms.core.fields.MatchKeyField(editable=False, source="name")),
                (
                    "renews",
                    models.BooleanField(
                        default=False,
                        help_text="After this maintenance the machine is as good as new.",
                        verbose_name="renews",
                    ),
                ),
                ("offered", models.BooleanField(default=True, verbose_name="offered to operators")),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="reasons",
                        to="plant.site",
                        verbose_name="site",
                    ),
                ),
            ],
            options={
                "verbose_name": "reason",
                "ordering": ["category", "name_key"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalStop",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "category",
                    models.CharField(
                        choices=[
                            ("repair", "Breakdown"),
                            ("maintenance", "Maintenance"),
                            ("tool", "Tool failure"),
                            ("standby", "Standby"),
                        ],
                        max_length=12,
                        verbose_name="category",
                    ),
                ),
                ("start", models.DateTimeField(verbose_name="start")),
                ("end", models.DateTimeField(blank=True, null=True, verbose_name="end")),
                ("repair_start", models.DateTimeField(blank=True, null=True, verbose_name="repair started")),
                ("tool_replaced", models.BooleanField(blank=True, null=True, verbose_name="tool replaced")),
                (
                    "renews",
                    models.BooleanField(
                        blank=True, help_text="If not set, the reason decides.", null=True, verbose_name="renews"
                    ),
                ),
                ("note", models.TextField(blank=True, max_length=5000, verbose_name="note")),
                ("photo", models.TextField(blank=True, max_length=100, verbose_name="photo")),
                ("estimated", models.BooleanField(default=False, verbose_name="clock time estimated")),
                ("voided", models.BooleanField(default=False, verbose_name="voided")),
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
                        db_index=False,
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
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="plant.machine",
                        verbose_name="machine",
                    ),
                ),
                (
                    "tool",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="plant.tool",
                        verbose_name="tool",
                    ),
                ),
                (
                    "reason",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="downtime.reason",
                        verbose_name="reason",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical stop",
                "verbose_name_plural": "historical stops",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Stop",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "category",
                    models.CharField(
                        choices=[
                            ("repair", "Breakdown"),
                            ("maintenance", "Maintenance"),
                            ("tool", "Tool failure"),
                            ("standby", "Standby"),
                        ],
                        max_length=12,
                        verbose_name="category",
                    ),
                ),
                ("start", models.DateTimeField(verbose_name="start")),
                ("end", models.DateTimeField(blank=True, null=True, verbose_name="end")),
                ("repair_start", models.DateTimeField(blank=True, null=True, verbose_name="repair started")),
                ("tool_replaced", models.BooleanField(blank=True, null=True, verbose_name="tool replaced")),
                (
                    "renews",
                    models.BooleanField(
                        blank=True, help_text="If not set, the reason decides.", null=True, verbose_name="renews"
                    ),
                ),
                ("note", models.TextField(blank=True, max_length=5000, verbose_name="note")),
                ("photo", models.FileField(blank=True, upload_to="stops/%Y/%m", verbose_name="photo")),
                ("estimated", models.BooleanField(default=False, verbose_name="clock time estimated")),
                ("voided", models.BooleanField(default=False, verbose_name="voided")),
                ("logged_via", models.CharField(blank=True, max_length=40, verbose_name="logged through")),
                ("logged_at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="logged at")),
                ("import_key", models.CharField(blank=True, editable=False, max_length=200)),
                ("corrected", models.BooleanField(default=False, editable=False)),
                (
                    "component",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="stops",
                        to="plant.component",
                        verbose_name="component",
                    ),
                ),
                (
                    "logged_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="logged by",
                    ),
                ),
                (
                    "machine",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="stops",
                        to="plant.machine",
                        verbose_name="machine",
                    ),
                ),
                (
                    "reason",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="stops",
                        to="downtime.reason",
                        verbose_name="reason",
                    ),
                ),
                (
                    "tool",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="stops",
                        to="plant.tool",
                        verbose_name="tool",
                    ),
                ),
            ],
            options={
                "verbose_name": "stop",
            },
        ),
        migrations.CreateModel(
            name="Receipt",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(max_length=200)),
                ("fingerprint", models.CharField(blank=True, max_length=64)),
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
                    "stop",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="receipts", to="downtime.stop"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Label",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "token",
                    models.CharField(
                        default=cmms.downtime.models.new_label_token, editable=False, max_length=40, unique=True
                    ),
                ),
                ("issued_at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="issued at")),
                ("revoked_at", models.DateTimeField(blank=True, null=True, verbose_name="revoked at")),
                (
                    "machine",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="labels",
                        to="plant.machine",
                        verbose_name="machine",
                    ),
                ),
            ],
            options={
                "verbose_name": "label",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("revoked_at", None)), fields=("machine",), name="label_one_in_force"
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="reason",
            constraint=models.UniqueConstraint(fields=("site", "category", "name_key"), name="reason_name_unique"),
        ),
        migrations.AddConstraint(
            model_name="reason",
            constraint=models.CheckConstraint(
                condition=models.Q(("name_key", ""), _negated=True), name="reason_has_name"
            ),
        ),
        migrations.AddConstraint(
            model_name="reason",
            constraint=models.CheckConstraint(
                condition=models.Q(("category__in", ["repair", "maintenance", "tool", "standby"])),
                name="reason_category_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="reason",
            constraint=models.CheckConstraint(
                condition=models.Q(("renews", False), ("category", "maintenance"), _connector="OR"),
                name="reason_only_maintenance_renews",
            ),
        ),
        migrations.AddIndex(
            model_name="stop",
            index=models.Index(fields=["machine", "start"], name="stop_by_machine"),
        ),
        migrations.AddIndex(
            model_name="stop",
            index=models.Index(fields=["machine", "end"], name="stop_by_machine_end"),
        ),
        migrations.AddIndex(
            model_name="stop",
            index=models.Index(fields=["start"], name="stop_by_start"),
        ),
        migrations.AddIndex(
            model_name="stop",
            index=models.Index(fields=["end", "start"], name="stop_by_end"),
        ),
        migrations.AddIndex(
            model_name="stop",
            index=models.Index(fields=["reason", "start"], name="stop_by_reason"),
        ),
        migrations.AddIndex(
            model_name="stop",
            index=models.Index(fields=["component", "start"], name="stop_by_component"),
        ),
        migrations.AddIndex(
            model_name="stop",
            index=models.Index(fields=["tool", "start"], name="stop_by_tool"),
        ),
        migrations.AddIndex(
            model_name="stop",
            index=models.Index(condition=models.Q(("voided", True)), fields=["start"], name="stop_voided"),
        ),
        migrations.AddConstraint(
            model_name="stop",
            constraint=models.CheckConstraint(
                condition=models.Q(("category__in", ["repair", "maintenance", "tool", "standby"])),
                name="stop_category_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="stop",
            constraint=models.CheckConstraint(
                condition=models.Q(("end__gte", models.F("start"))), name="stop_ends_after_start"
            ),
        ),
        migrations.AddConstraint(
            model_name="stop",
            constraint=models.CheckConstraint(
                condition=models.Q(("repair_start__gte", models.F("start")), ("repair_start__lte", models.F("end"))),
                name="stop_repair_start_inside",
            ),
        ),
        migrations.AddConstraint(
            model_name="stop",
            constraint=models.CheckConstraint(
                condition=models.Q(("repair_start", None), ("category", "repair"), _connector="OR"),
                name="stop_only_repair_has_repair_start",
            ),
        ),
        migrations.AddConstraint(
            model_name="stop",
            constraint=models.CheckConstraint(
                condition=models.Q(("renews", None), ("category", "maintenance"), _connector="OR"),
                name="stop_only_maintenance_renews",
            ),
        ),
        migrations.AddConstraint(
            model_name="stop",
            constraint=models.CheckConstraint(
                condition=models.Q(("tool_replaced", None), ("category", "tool"), _connector="OR"),
                name="stop_only_tool_is_replaced",
            ),
        ),
        migrations.AddConstraint(
            model_name="stop",
            constraint=models.UniqueConstraint(
                condition=models.Q(("end", None), ("voided", False)),
                fields=("machine", "category"),
                name="stop_one_open_per_category",
            ),
        ),
        migrations.AddConstraint(
            model_name="stop",
            constraint=models.UniqueConstraint(
                condition=models.Q(("import_key", ""), _negated=True),
                fields=("machine", "import_key"),
                name="stop_imported_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="receipt",
            constraint=models.UniqueConstraint(fields=("machine", "key"), name="receipt_once"),
        ),
    ]
