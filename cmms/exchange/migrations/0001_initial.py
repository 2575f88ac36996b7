import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("plant", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="LogImport",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=255, verbose_name="file name")),
                ("file", models.FileField(blank=True, upload_to="imports", verbose_name="file")),
                ("options", models.JSONField(blank=True, default=dict, verbose_name="reader options")),
                ("skip_invalid", models.BooleanField(default=False, verbose_name="skip rows with problems")),
                ("add_machines", models.BooleanField(default=False, verbose_name="add machines that the plant lacks")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("reading", "Being read"),
                            ("draft", "Not accepted yet"),
                            ("storing", "Being stored"),
                            ("done", "Stored"),
                            ("undoing", "Being undone"),
                            ("undone", "Undone"),
                        ],
                        default="draft",
                        max_length=10,
                        verbose_name="state",
                    ),
                ),
                ("outcome", models.JSONField(blank=True, default=dict, verbose_name="outcome")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="uploaded at")),
                ("asked_via", models.CharField(blank=True, editable=False, max_length=40)),
                ("language", models.CharField(default="en", editable=False, max_length=10)),
                ("attempts", models.PositiveSmallIntegerField(default=0, editable=False)),
                ("stored_at", models.DateTimeField(editable=False, null=True, verbose_name="stored at")),
                ("first_start", models.DateTimeField(editable=False, null=True)),
                ("last_start", models.DateTimeField(editable=False, null=True)),
                ("added_names", models.JSONField(default=dict, editable=False)),
                (
                    "asked_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="uploaded by",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="imports",
                        to="plant.site",
                        verbose_name="site",
                    ),
                ),
            ],
            options={
                "verbose_name": "import",
                "ordering": ["-created_at", "-pk"],
                "indexes": [models.Index(fields=["state"], name="import_by_state")],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("state__in", ["reading", "draft", "storing", "done", "undoing", "undone"])),
                        name="import_state_known",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="SavedMapping",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("headers_digest", models.CharField(max_length=64)),
                ("options", models.JSONField(default=dict)),
                (
                    "site",
                    models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="plant.site"),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("site", "headers_digest"), name="mapping_one_per_headers")
                ],
            },
        ),
    ]
