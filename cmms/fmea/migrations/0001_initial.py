import django.core.validators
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
        ("work", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="HistoricalFailureClass",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "origin",
                    models.CharField(
                        blank=True,
                        choices=[("internal", "Internal"), ("external", "External")],
                        help_text="External: misuse, bad material or the power supply, not the machine itself.",
                        max_length=12,
                        verbose_name="origin of the cause",
                    ),
                ),
                (
                    "onset",
                    models.CharField(
                        blank=True,
                        choices=[("sudden", "Sudden"), ("gradual", "Gradual"), ("intermittent", "Intermittent")],
                        max_length=12,
                        verbose_name="onset",
                    ),
                ),
                (
                    "extent",
                    models.CharField(
                        blank=True,
                        choices=[("complete", "Complete"), ("partial", "Partial")],
                        max_length=12,
                        verbose_name="extent",
                    ),
                ),
                (
                    "criticality",
                    models.CharField(
                        blank=True,
                        choices=[("minor", "Minor"), ("major", "Major"), ("critical", "Critical")],
                        help_text="Critical: it endangered people or did great damage. Major: it held up production.",
                        max_length=12,
                        verbose_name="criticality",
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
                    "stop",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="downtime.stop",
                        verbose_name="stop",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical kind of failure",
                "verbose_name_plural": "historical kind of failures",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalFailureMode",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("machine_type", models.CharField(max_length=100, verbose_name="machine type")),
                (
                    "component",
                    models.CharField(
                        blank=True, help_text="If empty, any component.", max_length=200, verbose_name="component"
                    ),
                ),
                ("effect", models.CharField(blank=True, max_length=300, verbose_name="effect of the failure")),
                ("cause", models.CharField(blank=True, max_length=300, verbose_name="cause")),
                (
                    "controls",
                    models.CharField(blank=True, max_length=300, verbose_name="how it is noticed or prevented now"),
                ),
                (
                    "severity",
                    models.PositiveSmallIntegerField(
                        help_text="1: hardly noticed. 5: a shift is lost. 10: people are in danger.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="severity",
                    ),
                ),
                (
                    "detection",
                    models.PositiveSmallIntegerField(
                        help_text="1: always noticed in time. 10: comes without any warning.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="detection",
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
                        help_text="The reason under which operators log it. If empty, any reason.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="downtime.reason",
                        verbose_name="symptom",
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
                "verbose_name": "historical failure mode",
                "verbose_name_plural": "historical failure modes",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="FailureClass",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "origin",
                    models.CharField(
                        blank=True,
                        choices=[("internal", "Internal"), ("external", "External")],
                        help_text="External: misuse, bad material or the power supply, not the machine itself.",
                        max_length=12,
                        verbose_name="origin of the cause",
                    ),
                ),
                (
                    "onset",
                    models.CharField(
                        blank=True,
                        choices=[("sudden", "Sudden"), ("gradual", "Gradual"), ("intermittent", "Intermittent")],
                        max_length=12,
                        verbose_name="onset",
                    ),
                ),
                (
                    "extent",
                    models.CharField(
                        blank=True,
                        choices=[("complete", "Complete"), ("partial", "Partial")],
                        max_length=12,
                        verbose_name="extent",
                    ),
                ),
                (
                    "criticality",
                    models.CharField(
                        blank=True,
                        choices=[("minor", "Minor"), ("major", "Major"), ("critical", "Critical")],
                        help_text="Critical: it endangered people or did great damage. Major: it held up production.",
                        max_length=12,
                        verbose_name="criticality",
                    ),
                ),
                (
                    "stop",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="failure_class",
                        to="downtime.stop",
                        verbose_name="stop",
                    ),
                ),
            ],
            options={
                "verbose_name": "kind of failure",
                "ordering": ["id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("origin__in", ["", "internal", "external"])), name="failure_origin_known"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("onset__in", ["", "sudden", "gradual", "intermittent"])),
                        name="failure_onset_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("extent__in", ["", "complete", "partial"])), name="failure_extent_known"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("criticality__in", ["", "minor", "major", "critical"])),
                        name="failure_criticality_known",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="FailureMode",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("machine_type", models.CharField(max_length=100, verbose_name="machine type")),
                ("type_key", cmms.core.fields.MatchKeyField(editable=False, source="machine_type")),
                (
                    "component",
                    models.CharField(
                        blank=True, help_text="If empty, any component.", max_length=200, verbose_name="component"
                    ),
                ),
                ("component_key", cmms.core.fields.MatchKeyField(editable=False, source="component")),
                ("effect", models.CharField(blank=True, max_length=300, verbose_name="effect of the failure")),
                ("cause", models.CharField(blank=True, max_length=300, verbose_name="cause")),
                (
                    "controls",
                    models.CharField(blank=True, max_length=300, verbose_name="how it is noticed or prevented now"),
                ),
                (
                    "severity",
                    models.PositiveSmallIntegerField(
                        help_text="1: hardly noticed. 5: a shift is lost. 10: people are in danger.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="severity",
                    ),
                ),
                (
                    "detection",
                    models.PositiveSmallIntegerField(
                        help_text="1: always noticed in time. 10: comes without any warning.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="detection",
                    ),
                ),
                ("orders", models.ManyToManyField(editable=False, related_name="failure_modes", to="work.workorder")),
                (
                    "reason",
                    models.ForeignKey(
                        blank=True,
                        help_text="The reason under which operators log it. If empty, any reason.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="downtime.reason",
                        verbose_name="symptom",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="failure_modes",
                        to="plant.site",
                        verbose_name="site",
                    ),
                ),
            ],
            options={
                "verbose_name": "failure mode",
                "ordering": ["type_key", "component_key", "id"],
                "constraints": [
                    models.UniqueConstraint(fields=("site", "type_key", "component_key", "reason"), name="mode_once"),
                    models.UniqueConstraint(
                        condition=models.Q(("reason", None)),
                        fields=("site", "type_key", "component_key"),
                        name="mode_once_for_any_reason",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("component_key", ""), ("reason", None), _negated=True),
                        name="mode_names_something",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("detection__range", (1, 10)), ("severity__range", (1, 10))),
                        name="mode_ranks",
                    ),
                ],
            },
        ),
    ]
