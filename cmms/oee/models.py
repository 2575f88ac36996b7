from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from cmms.core.fields import MatchKeyField
from cmms.downtime.models import Reason
from cmms.plant.models import Machine


class ShiftCount(models.Model):
    """What a machine made of one product in one shift."""

    machine = models.ForeignKey(
        Machine, models.PROTECT, related_name="counts", verbose_name=_("machine"), db_index=False
    )
    day = models.DateField(_("day"), help_text=_("The day on which the shift starts."))
    shift = models.CharField(
        _("shift"),
        max_length=100,
        blank=True,
        help_text=_("Its name in the calendar. If empty, all that day's shifts."),
    )
    shift_key = MatchKeyField(source="shift")
    product = models.CharField(_("product"), max_length=100, blank=True)
    product_key = MatchKeyField(source="product")
    good = models.PositiveIntegerField(_("good parts"))
    scrap = models.PositiveIntegerField(_("scrap parts"))
    startup_scrap = models.PositiveIntegerField(_("of which at start-up"), default=0)
    ideal_cycle_seconds = models.FloatField(
        _("ideal cycle time in seconds"), help_text=_("The shortest time in which the machine can make one part.")
    )
    history = HistoricalRecords(excluded_fields=["shift_key", "product_key"])

    indexed_texts = ("product", "shift")

    class Meta:
        verbose_name = _("production count")
        ordering = ["-day", "-id"]
        indexes = [models.Index(fields=["day"], name="count_by_day")]
        constraints = [
            models.UniqueConstraint(fields=["machine", "day", "shift_key", "product_key"], name="count_once"),
            models.CheckConstraint(condition=Q(startup_scrap__lte=F("scrap")), name="count_startup_is_scrap"),
            models.CheckConstraint(condition=Q(ideal_cycle_seconds__gt=0), name="count_cycle_positive"),
        ]

    def __str__(self) -> str:
        return f"{self.machine} {self.day} {self.shift}".strip()

    def get_absolute_url(self) -> str:
        return reverse("oee:count_edit", args=[self.pk])


class StandbyLoss(models.TextChoices):
    IDLING = "idling", _("Idling and waiting")
    SETUP = "setup", _("Set-up and tool changes")
    NOT_PLANNED = "not_planned", _("No production was planned")


class StandbyClass(models.Model):
    """How OEE counts the standby of one reason. Without a row, as idling."""

    reason = models.OneToOneField(Reason, models.CASCADE, related_name="oee_class", verbose_name=_("reason"))
    loss = models.CharField(_("counts as"), max_length=12, choices=StandbyLoss)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("standby class")
        ordering = ["id"]
        constraints = [models.CheckConstraint(condition=Q(loss__in=StandbyLoss.values), name="standby_loss_known")]

    def __str__(self) -> str:
        return f"{self.reason}: {self.get_loss_display()}"
