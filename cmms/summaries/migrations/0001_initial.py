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
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="HistoricalSubscription",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("address", models.EmailField(blank=True, max_length=254, verbose_name="e-mail address")),
                (
                    "language",
                    models.CharField(
                        choices=[("en", "English"), ("cs", "Čeština")],
                        default="en",
                        max_length=8,
                        verbose_name="language",
                    ),
                ),
                ("monthly", models.BooleanField(default=True, verbose_name="monthly summary")),
                (
                    "yearly",
                    models.BooleanField(default=True, help_text="It comes in January.", verbose_name="yearly summary"),
                ),
                (
                    "day",
                    models.PositiveSmallIntegerField(
                        default=1,
                        help_text="A later day leaves time to complete the log.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(28),
                        ],
                        verbose_name="day of the month",
                    ),
                ),
                (
                    "hour",
                    models.PositiveSmallIntegerField(
                        default=6,
                        help_text="In the site's time zone.",
                        validators=[django.core.validators.MaxValueValidator(23)],
                        verbose_name="hour of the day",
                    ),
                ),
                ("breakdowns", models.BooleanField(default=False, verbose_name="mail when a machine goes down")),
                (
                    "from_plant_file",
                    models.BooleanField(default=False, editable=False, verbose_name="from the plant file"),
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
                    "user",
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
            ],
            options={
                "verbose_name": "historical subscription",
                "verbose_name_plural": "historical subscriptions",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Summary",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("period", models.CharField(max_length=7, verbose_name="period")),
                (
                    "language",
                    models.CharField(
                        choices=[("en", "English"), ("cs", "Čeština")], max_length=8, verbose_name="language"
                    ),
                ),
                ("version", models.PositiveIntegerField(verbose_name="version")),
                ("last_day", models.DateField()),
                ("issued_at", models.DateTimeField(verbose_name="issued")),
                ("subject", models.TextField()),
                ("content", models.JSONField()),
                ("basis", models.JSONField()),
                ("pdf", models.BinaryField()),
                (
                    "requested_by",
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
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plant.site",
                        verbose_name="site",
                    ),
                ),
            ],
            options={
                "verbose_name": "summary",
                "ordering": ["-last_day", "period", "language", "-version"],
            },
        ),
        migrations.CreateModel(
            name="Mail",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.TextField(unique=True)),
                ("message_id", models.CharField(max_length=100)),
                ("address", models.EmailField(max_length=254, verbose_name="e-mail address")),
                (
                    "language",
                    models.CharField(
                        choices=[("en", "English"), ("cs", "Čeština")], max_length=8, verbose_name="language"
                    ),
                ),
                ("subject", models.TextField(verbose_name="subject")),
                ("queued_at", models.DateTimeField(verbose_name="queued")),
                ("attempts", models.PositiveIntegerField(default=0, verbose_name="failed attempts")),
                ("retry_at", models.DateTimeField(null=True, verbose_name="next attempt")),
                ("error", models.TextField(blank=True, verbose_name="last error")),
                ("sent_at", models.DateTimeField(null=True, verbose_name="sent")),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="plant.site",
                        verbose_name="site",
                    ),
                ),
                (
                    "stop",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.CASCADE, related_name="+", to="downtime.stop"
                    ),
                ),
                (
                    "summary",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="mails",
                        to="summaries.summary",
                    ),
                ),
            ],
            options={
                "verbose_name": "mail",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="IssueRequest",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("period", models.CharField(max_length=7, verbose_name="period")),
                (
                    "language",
                    models.CharField(
                        choices=[("en", "English"), ("cs", "Čeština")], max_length=8, verbose_name="language"
                    ),
                ),
                ("send", models.BooleanField(default=False, verbose_name="send it to the subscribers")),
                ("error", models.TextField(blank=True)),
                (
                    "requested_by",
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
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="plant.site",
                        verbose_name="site",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(fields=("site", "period", "language"), name="issue_request_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="Subscription",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("address", models.EmailField(blank=True, max_length=254, verbose_name="e-mail address")),
                ("address_key", cmms.core.fields.MatchKeyField(editable=False, source="address")),
                (
                    "language",
                    models.CharField(
                        choices=[("en", "English"), ("cs", "Čeština")],
                        default="en",
                        max_length=8,
                        verbose_name="language",
                    ),
                ),
                ("monthly", models.BooleanField(default=True, verbose_name="monthly summary")),
                (
                    "yearly",
                    models.BooleanField(default=True, help_text="It comes in January.", verbose_name="yearly summary"),
                ),
                (
                    "day",
                    models.PositiveSmallIntegerField(
                        default=1,
                        help_text="A later day leaves time to complete the log.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(28),
                        ],
                        verbose_name="day of the month",
                    ),
                ),
                (
                    "hour",
                    models.PositiveSmallIntegerField(
                        default=6,
                        help_text="In the site's time zone.",
                        validators=[django.core.validators.MaxValueValidator(23)],
                        verbose_name="hour of the day",
                    ),
                ),
                ("breakdowns", models.BooleanField(default=False, verbose_name="mail when a machine goes down")),
                ("breakdowns_since", models.DateTimeField(editable=False, null=True)),
                (
                    "from_plant_file",
                    models.BooleanField(default=False, editable=False, verbose_name="from the plant file"),
                ),
                ("first_month", models.DateField(editable=False, null=True)),
                ("next_month", models.DateField(editable=False, null=True)),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="subscriptions",
                        to="plant.site",
                        verbose_name="site",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="subscriptions",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="person",
                    ),
                ),
            ],
            options={
                "verbose_name": "subscription",
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(fields=("site", "user"), name="subscription_one_per_person"),
                    models.UniqueConstraint(
                        condition=models.Q(("user", None)),
                        fields=("site", "address_key"),
                        name="subscription_one_per_address",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("user", None), ("address", ""), _connector="XOR"),
                        name="subscription_person_or_address",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("day__range", (1, 28)), ("hour__lte", 23)),
                        name="subscription_time_in_range",
                    ),
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="summary",
            constraint=models.UniqueConstraint(
                fields=("site", "period", "language", "version"), name="summary_version_once"
            ),
        ),
        migrations.AddIndex(
            model_name="mail",
            index=models.Index(condition=models.Q(("sent_at", None)), fields=["id"], name="mail_unsent"),
        ),
        migrations.AddConstraint(
            model_name="mail",
            constraint=models.CheckConstraint(
                condition=models.Q(("summary", None), ("stop", None), _connector="XOR"), name="mail_about_one_thing"
            ),
        ),
    ]
