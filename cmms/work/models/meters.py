from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from cmms.core.fields import MatchKeyField
from cmms.plant.models import Machine
from cmms.work.models.choices import MeterKind


class Meter(models.Model):
    machine = models.ForeignKey(Machine, models.PROTECT, related_name="meters", verbose_name=_("machine"))
    name = models.CharField(_("name"), max_length=100)
    name_key = MatchKeyField(source="name")
    kind = models.CharField(_("kind"), max_length=10, choices=MeterKind, default=MeterKind.GAUGE)
    unit = models.CharField(_("unit"), max_length=20, blank=True)
    lower_limit = models.FloatField(_("lower limit"), null=True, blank=True)
    upper_limit = models.FloatField(
        _("upper limit"), null=True, blank=True, help_text=_("A reading that reaches a limit raises one work order.")
    )
    history = HistoricalRecords(excluded_fields=["name_key"])

    class Meta:
        verbose_name = _("meter")
        ordering = ["machine__code_key", "name_key"]
        constraints = [
            models.UniqueConstraint(fields=["machine", "name_key"], name="meter_name_unique"),
            models.CheckConstraint(condition=~Q(name_key=""), name="meter_has_name"),
            models.CheckConstraint(condition=Q(kind__in=MeterKind.values), name="meter_kind_known"),
            models.CheckConstraint(condition=Q(upper_limit__gt=F("lower_limit")), name="meter_limits_in_order"),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("work:meter", args=[self.pk])

    @property
    def is_counter(self) -> bool:
        return self.kind == MeterKind.COUNTER

    def limit_reached(self, total: float) -> float | None:
        if self.upper_limit is not None and total >= self.upper_limit:
            return self.upper_limit
        return self.lower_limit if self.lower_limit is not None and total <= self.lower_limit else None


class Reading(models.Model):
    meter = models.ForeignKey(Meter, models.CASCADE, related_name="readings", verbose_name=_("meter"), db_index=False)
    at = models.DateTimeField(_("time"), blank=True)
    value = models.FloatField(_("value"))
    restarts_at = models.FloatField(
        _("replaced by a counter that shows"),
        null=True,
        blank=True,
        help_text=_("Only if the counter was replaced or reset after this reading; usually 0."),
    )
    # The value plus what earlier counters had run.
    total = models.FloatField(_("total"), editable=False)
    by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+", editable=False
    )
    history = HistoricalRecords(excluded_fields=["total", "by"])

    class Meta:
        verbose_name = _("reading")
        ordering = ["-at"]
        indexes = [
            models.Index(fields=["meter", "total"], name="reading_by_total"),
            models.Index(fields=["at"], name="reading_by_time"),
        ]
        constraints = [models.UniqueConstraint(fields=["meter", "at"], name="reading_one_per_moment")]

    def __str__(self) -> str:
        return f"{self.meter} {self.value:g}"

    @property
    def shown_afterwards(self) -> float:
        return self.value if self.restarts_at is None else self.restarts_at
