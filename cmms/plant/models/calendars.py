from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from cmms.core.fields import MatchKeyField
from cmms.plant.models.sites import Site

MAX_CYCLE_DAYS = 366


class Calendar(models.Model):
    site = models.ForeignKey(Site, models.PROTECT, related_name="calendars", verbose_name=_("site"))
    name = models.CharField(_("name"), max_length=100)
    name_key = MatchKeyField(source="name")
    works_holidays = models.BooleanField(_("works on public holidays"), default=False)
    history = HistoricalRecords(excluded_fields=["name_key"])

    class Meta:
        verbose_name = _("calendar")
        ordering = ["name_key"]
        constraints = [
            models.UniqueConstraint(fields=["site", "name_key"], name="calendar_name_unique"),
            models.CheckConstraint(condition=~Q(name_key=""), name="calendar_has_name"),
        ]

    def __str__(self) -> str:
        return self.name


class ShiftPattern(models.Model):
    """A calendar's shifts from one date until its next pattern. The first pattern has no date."""

    calendar = models.ForeignKey(Calendar, models.CASCADE, related_name="patterns", verbose_name=_("calendar"))
    valid_from = models.DateField(_("applies from"), null=True, blank=True)
    cycle_days = models.PositiveSmallIntegerField(_("days in the rotation"), default=7)
    cycle_start = models.DateField(_("first day of the rotation"), null=True, blank=True)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("shift pattern")
        ordering = [F("valid_from").asc(nulls_first=True)]
        constraints = [
            models.UniqueConstraint(fields=["calendar", "valid_from"], name="pattern_one_per_date"),
            models.UniqueConstraint(fields=["calendar"], condition=Q(valid_from=None), name="pattern_one_undated"),
            models.CheckConstraint(condition=Q(cycle_days__range=(1, MAX_CYCLE_DAYS)), name="pattern_cycle_in_range"),
            models.CheckConstraint(
                condition=Q(cycle_days=7) | Q(cycle_start__isnull=False), name="pattern_rotation_has_start"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.calendar} {self.valid_from or ''}".strip()


class Shift(models.Model):
    pattern = models.ForeignKey(ShiftPattern, models.CASCADE, related_name="shifts", verbose_name=_("shift pattern"))
    name = models.CharField(_("name"), max_length=100)
    days = models.JSONField(_("days"))  # counted from 0: Monday, or the first day of the rotation
    start = models.TimeField(_("start"))
    end = models.TimeField(_("end"))
    breaks = models.JSONField(_("breaks"), default=list, blank=True)  # [["10:00", "10:30"], ...]
    routine = models.JSONField(_("routine maintenance"), default=list, blank=True)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("shift")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


class Closure(models.Model):
    calendar = models.ForeignKey(Calendar, models.CASCADE, related_name="closures", verbose_name=_("calendar"))
    first_day = models.DateField(_("first day"))
    last_day = models.DateField(_("last day"))
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("closed dates")
        ordering = ["first_day", "last_day"]
        constraints = [models.CheckConstraint(condition=Q(last_day__gte=F("first_day")), name="closure_in_order")]

    def __str__(self) -> str:
        return f"{self.first_day} – {self.last_day}"


class ExtraShift(models.Model):
    calendar = models.ForeignKey(Calendar, models.CASCADE, related_name="extra_shifts", verbose_name=_("calendar"))
    start = models.DateTimeField(_("start"))
    end = models.DateTimeField(_("end"))
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("extra shift")
        ordering = ["start", "end"]
        constraints = [models.CheckConstraint(condition=Q(end__gt=F("start")), name="extra_shift_in_order")]

    def __str__(self) -> str:
        return f"{self.start} – {self.end}"
