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
        ("plant", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="HistoricalPart",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("code", models.CharField(max_length=100, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "unit",
                    models.CharField(
                        blank=True, help_text="Leave empty for pieces.", max_length=20, verbose_name="unit"
                    ),
                ),
                ("location", models.CharField(blank=True, max_length=100, verbose_name="storage place")),
                ("supplier", models.CharField(blank=True, max_length=200, verbose_name="supplier")),
                (
                    "unit_cost",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=12,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="cost of one",
                    ),
                ),
                (
                    "minimum",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        help_text="Below this the part is on the reorder list.",
                        max_digits=12,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="minimum stock",
                    ),
                ),
                (
                    "restock_days",
                    models.PositiveSmallIntegerField(
                        default=14,
                        help_text="From ordering until the part is on the shelf.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="restocking time in days",
                    ),
                ),
                (
                    "risk_percent",
                    models.FloatField(
                        default=5,
                        help_text="Of running out before a delivery arrives.",
                        validators=[
                            django.core.validators.MinValueValidator(0.01),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="accepted risk in percent",
                    ),
                ),
                ("active", models.BooleanField(default=True, verbose_name="still stocked")),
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
                "verbose_name": "historical spare part",
                "verbose_name_plural": "historical spare parts",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Part",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=100, verbose_name="code")),
                ("code_key", cmms.core.fields.MatchKeyField(editable=False, source="code")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("name_key", cmms.core.fields.MatchKeyField(editable=False, source="name")),
                (
                    "unit",
                    models.CharField(
                        blank=True, help_text="Leave empty for pieces.", max_length=20, verbose_name="unit"
                    ),
                ),
                ("location", models.CharField(blank=True, max_length=100, verbose_name="storage place")),
                ("supplier", models.CharField(blank=True, max_length=200, verbose_name="supplier")),
                (
                    "unit_cost",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=12,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="cost of one",
                    ),
                ),
                (
                    "minimum",
                    models.DecimalField(
                        decimal_places=3,
                        default=Decimal("0"),
                        help_text="Below this the part is on the reorder list.",
                        max_digits=12,
                        validators=[django.core.validators.MinValueValidator(Decimal("0"))],
                        verbose_name="minimum stock",
                    ),
                ),
                (
                    "restock_days",
                    models.PositiveSmallIntegerField(
                        default=14,
                        help_text="From ordering until the part is on the shelf.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="restocking time in days",
                    ),
                ),
                (
                    "risk_percent",
                    models.FloatField(
                        default=5,
                        help_text="Of running out before a delivery arrives.",
                        validators=[
                            django.core.validators.MinValueValidator(0.01),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="accepted risk in percent",
                    ),
                ),
                ("active", models.BooleanField(default=True, verbose_name="still stocked")),
                (
                    "on_hand",
                    models.DecimalField(
                        decimal_places=3, default=Decimal("0"), editable=False, max_digits=12, verbose_name="in stock"
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="parts",
                        to="plant.site",
                        verbose_name="site",
                    ),
                ),
            ],
            options={
                "verbose_name": "spare part",
                "ordering": ["code_key"],
            },
        ),
        migrations.CreateModel(
            name="Movement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("receipt", "Receipt"),
                            ("issue", "Issue"),
                            ("return", "Return"),
                            ("count", "Stocktaking"),
                        ],
                        max_length=10,
                        verbose_name="kind",
                    ),
                ),
                ("change", models.DecimalField(decimal_places=3, max_digits=12, verbose_name="change in stock")),
                ("balance", models.DecimalField(decimal_places=3, max_digits=12, verbose_name="in stock afterwards")),
                ("unit_cost", models.DecimalField(decimal_places=2, max_digits=12, verbose_name="cost of one")),
                ("note", models.CharField(blank=True, max_length=300, verbose_name="note")),
                ("at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="time")),
                ("key", models.CharField(blank=True, max_length=100)),
                (
                    "by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "return_of",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="returns",
                        to="parts.movement",
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="movements",
                        to="parts.part",
                        verbose_name="spare part",
                    ),
                ),
            ],
            options={
                "verbose_name": "stock movement",
                "ordering": ["-id"],
            },
        ),
        migrations.AddConstraint(
            model_name="part",
            constraint=models.UniqueConstraint(fields=("site", "code_key"), name="part_code_unique"),
        ),
        migrations.AddConstraint(
            model_name="part",
            constraint=models.CheckConstraint(
                condition=models.Q(("code_key", ""), _negated=True), name="part_has_code"
            ),
        ),
        migrations.AddConstraint(
            model_name="part",
            constraint=models.CheckConstraint(condition=models.Q(("on_hand__gte", 0)), name="part_stock_not_negative"),
        ),
        migrations.AddConstraint(
            model_name="part",
            constraint=models.CheckConstraint(
                condition=models.Q(("minimum__gte", 0), ("unit_cost__gte", 0)), name="part_amounts_not_negative"
            ),
        ),
        migrations.AddIndex(
            model_name="movement",
            index=models.Index(fields=["part", "at"], name="movement_by_part"),
        ),
        migrations.AddConstraint(
            model_name="movement",
            constraint=models.CheckConstraint(
                condition=models.Q(("balance__gte", 0)), name="movement_balance_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="movement",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("change__gt", 0), ("kind", "receipt"), ("return_of", None)),
                    models.Q(("change__lt", 0), ("kind", "issue"), ("return_of", None)),
                    models.Q(("change__gt", 0), ("kind", "return"), ("return_of__isnull", False)),
                    models.Q(("kind", "count"), ("return_of", None)),
                    _connector="OR",
                ),
                name="movement_matches_kind",
            ),
        ),
        migrations.AddConstraint(
            model_name="movement",
            constraint=models.UniqueConstraint(
                condition=models.Q(("key", ""), _negated=True), fields=("part", "key"), name="movement_key_once"
            ),
        ),
    ]
