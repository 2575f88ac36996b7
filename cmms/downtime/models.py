import secrets
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.validators import MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from cmms.core import formats
from cmms.core.fields import MatchKeyField
from cmms.downtime.expressions import HasText, Length
from cmms.downtime.hidden import ShownStops
from cmms.downtime.starter_reasons import shown_reason
from cmms.plant.models import Component, Machine, Site, Tool

MAX_NOTE_LENGTH = 5000
MAX_KEY_LENGTH = 200
MAX_COST = 9_999_999_999


class Category(models.TextChoices):
    REPAIR = "repair", _("Breakdown")
    MAINTENANCE = "maintenance", _("Maintenance")
    TOOL = "tool", _("Tool failure")
    STANDBY = "standby", _("Standby")


class Reason(models.Model):
    """Why a machine stops. The reasons of tool failures are their kinds of damage."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="reasons", verbose_name=_("site"))
    category = models.CharField(_("category"), max_length=12, choices=Category)
    name = models.CharField(_("name"), max_length=200)
    name_key = MatchKeyField(source="name")
    renews = models.BooleanField(
        _("renews"), default=False, help_text=_("After this maintenance the machine is as good as new.")
    )
    offered = models.BooleanField(_("offered to operators"), default=True)
    history = HistoricalRecords(excluded_fields=["name_key"])

    class Meta:
        verbose_name = _("reason")
        ordering = ["category", "name_key"]
        constraints = [
            models.UniqueConstraint(fields=["site", "category", "name_key"], name="reason_name_unique"),
            models.CheckConstraint(condition=~Q(name_key=""), name="reason_has_name"),
            models.CheckConstraint(condition=Q(category__in=Category.values), name="reason_category_known"),
            models.CheckConstraint(
                condition=Q(renews=False) | Q(category=Category.MAINTENANCE), name="reason_only_maintenance_renews"
            ),
        ]

    def __str__(self) -> str:
        return shown_reason(self.name)

    def get_absolute_url(self) -> str:
        return reverse("downtime:reason_edit", args=[self.pk])


class Stop(models.Model):
    """One record of the log. No end: still down. An end equal to the start: the length is unknown."""

    indexed_texts = ("note",)

    machine = models.ForeignKey(
        Machine, models.PROTECT, related_name="stops", verbose_name=_("machine"), db_index=False
    )
    category = models.CharField(_("category"), max_length=12, choices=Category)
    start = models.DateTimeField(_("start"))
    end = models.DateTimeField(_("end"), null=True, blank=True)
    repair_start = models.DateTimeField(_("repair started"), null=True, blank=True)
    reason = models.ForeignKey(
        Reason, models.PROTECT, null=True, blank=True, related_name="stops", verbose_name=_("reason"), db_index=False
    )
    component = models.ForeignKey(
        Component,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="stops",
        verbose_name=_("component"),
        db_index=False,
    )
    tool = models.ForeignKey(
        Tool, models.PROTECT, null=True, blank=True, related_name="stops", verbose_name=_("tool"), db_index=False
    )
    tool_replaced = models.BooleanField(_("tool replaced"), null=True, blank=True)
    renews = models.BooleanField(_("renews"), null=True, blank=True, help_text=_("If not set, the reason decides."))
    note = models.TextField(_("note"), max_length=MAX_NOTE_LENGTH, blank=True)
    photo = models.FileField(_("photo"), upload_to="stops/%Y/%m", blank=True)
    cost = models.DecimalField(
        _("cost of the work"),
        max_digits=12,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
        help_text=_("Without lost production. It counts unless the stop's work order has costs."),
    )
    repaired_by = models.CharField(_("repaired by"), max_length=200, blank=True)
    estimated = models.BooleanField(_("clock time estimated"), default=False)
    voided = models.BooleanField(_("voided"), default=False)

    logged_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("logged by")
    )
    logged_via = models.CharField(_("logged through"), max_length=40, blank=True)
    logged_at = models.DateTimeField(_("logged at"), default=timezone.now)
    # The identity of the file row that the stop came from.
    import_key = models.CharField(max_length=200, blank=True, editable=False)
    # Changed or voided in the app, so an import leaves it alone.
    corrected = models.BooleanField(default=False, editable=False)
    history = HistoricalRecords(
        excluded_fields=["import_key", "corrected", "logged_by", "logged_via", "logged_at"],
        no_db_index=["machine", "reason", "component", "tool"],
    )
    objects = ShownStops()

    class Meta:
        verbose_name = _("stop")
        indexes = [
            models.Index(fields=["machine", "start"], name="stop_by_machine"),
            models.Index(fields=["machine", "end"], name="stop_by_machine_end"),
            models.Index(fields=["start"], name="stop_by_start"),
            models.Index(fields=["end", "start"], name="stop_by_end"),
            models.Index(fields=["reason", "start"], name="stop_by_reason"),
            models.Index(fields=["component", "start"], condition=Q(component__isnull=False), name="stop_by_component"),
            models.Index(fields=["tool", "start"], condition=Q(tool__isnull=False), name="stop_by_tool"),
            models.Index(Length(), "start", name="stop_by_length"),
            # On an expression, so that only the log's list meets it: SQLite would prefer it to far better indexes.
            models.Index(Lower("category"), "start", name="stop_by_category"),
            models.Index(fields=["start"], condition=Q(HasText("note")), name="stop_with_note"),
            models.Index(fields=["start"], condition=Q(HasText("repaired_by")), name="stop_with_repairer"),
            models.Index(fields=["start"], condition=Q(voided=True), name="stop_voided"),
            models.Index(fields=["machine", "start"], condition=Q(cost__isnull=False), name="stop_with_cost"),
        ]
        constraints = [
            models.CheckConstraint(condition=Q(category__in=Category.values), name="stop_category_known"),
            models.CheckConstraint(condition=Q(end__gte=F("start")), name="stop_ends_after_start"),
            models.CheckConstraint(
                condition=Q(repair_start__gte=F("start")) & Q(repair_start__lte=F("end")),
                name="stop_repair_start_inside",
            ),
            models.CheckConstraint(
                condition=Q(repair_start=None) | Q(category=Category.REPAIR), name="stop_only_repair_has_repair_start"
            ),
            models.CheckConstraint(
                condition=Q(renews=None) | Q(category=Category.MAINTENANCE), name="stop_only_maintenance_renews"
            ),
            models.CheckConstraint(
                condition=Q(tool_replaced=None) | Q(category=Category.TOOL), name="stop_only_tool_is_replaced"
            ),
            models.UniqueConstraint(
                fields=["machine", "category"], condition=Q(end=None, voided=False), name="stop_one_open_per_category"
            ),
            models.UniqueConstraint(
                fields=["machine", "import_key"], condition=~Q(import_key=""), name="stop_imported_once"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.machine} {self.get_category_display()} {formats.moment(self.start)}"

    def get_absolute_url(self) -> str:
        return reverse("downtime:stop", args=[self.pk])

    @property
    def length(self) -> timedelta | None:
        """In clock time; None while the stop is open, or where its length is unknown."""
        return self.end - self.start or None if self.end else None


class Receipt(models.Model):
    """Whoever sends this key for this machine again gets this stop. Several reports can have led to one stop."""

    machine = models.ForeignKey(Machine, models.CASCADE, related_name="+", db_index=False)
    key = models.CharField(max_length=MAX_KEY_LENGTH)
    fingerprint = models.CharField(max_length=64, blank=True)
    stop = models.ForeignKey(Stop, models.CASCADE, related_name="receipts")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["machine", "key"], name="receipt_once")]

    def __str__(self) -> str:
        return self.key


def new_label_token() -> str:
    return secrets.token_urlsafe(16)


class Label(models.Model):
    """The link on a machine's QR label. The token is kept readable, so that a worn label can be printed again."""

    machine = models.ForeignKey(Machine, models.CASCADE, related_name="labels", verbose_name=_("machine"))
    token = models.CharField(max_length=40, unique=True, default=new_label_token, editable=False)
    issued_at = models.DateTimeField(_("issued at"), default=timezone.now)
    revoked_at = models.DateTimeField(_("revoked at"), null=True, blank=True)
    history = HistoricalRecords(excluded_fields=["token"])

    class Meta:
        verbose_name = _("label")
        constraints = [
            models.UniqueConstraint(fields=["machine"], condition=Q(revoked_at=None), name="label_one_in_force")
        ]

    def __str__(self) -> str:
        return str(self.machine)

    def get_absolute_url(self) -> str:
        return reverse("downtime:label", args=[self.token])


class Unchecked(models.Model):
    """A write changed the machine's record. Marks are only added and deleted, so a check removes those it has seen."""

    backed_up = False

    machine = models.ForeignKey(Machine, models.CASCADE, related_name="+")

    def __str__(self) -> str:
        return str(self.machine_id)


class CheckedMachine(models.Model):
    """The time for which a machine's stored findings hold, unless it is `Unchecked`."""

    backed_up = False

    machine = models.OneToOneField(Machine, models.CASCADE, primary_key=True, related_name="+")
    holds_from = models.DateTimeField()
    holds_until = models.DateTimeField()
    due_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.machine_id} {self.holds_until}"


def _counted(cause: type[models.Model]) -> Any:
    """An outdated count must not keep its cause from being deleted."""
    return models.ForeignKey(cause, models.DO_NOTHING, null=True, related_name="+", db_constraint=False, db_index=False)


class StopCount(models.Model):
    """How many stops a `CheckedMachine` has that agree in these fields. It holds until the machine is `Unchecked`."""

    backed_up = False

    machine = models.ForeignKey(Machine, models.CASCADE, related_name="+")
    category = models.CharField(max_length=12)
    reason = _counted(Reason)
    component = _counted(Component)
    tool = _counted(Tool)
    voided = models.BooleanField()
    count = models.IntegerField()

    def __str__(self) -> str:
        return f"{self.machine_id} {self.category}"


class StoredFinding(models.Model):
    """A `DoubtfulEntry`, which explains the fields."""

    backed_up = False

    machine = models.ForeignKey(Machine, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=20)
    began = models.BigIntegerField()
    ended = models.BigIntegerField(null=True)
    hours = models.FloatField()
    stop = models.BigIntegerField(null=True)
    category = models.CharField(max_length=12, null=True)  # noqa: DJ001
    stored_reason = models.TextField()
    days = models.IntegerField(null=True)
    after_shift = models.TextField()
    expected_entries = models.FloatField(null=True)
    distorts_until = models.BigIntegerField(null=True)
    swallowed = models.IntegerField()
    stray = models.BooleanField()

    def __str__(self) -> str:
        return f"{self.machine_id} {self.kind}"
