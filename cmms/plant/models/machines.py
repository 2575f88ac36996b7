from datetime import date, datetime
from typing import Self, TypeVar
from zoneinfo import ZoneInfo

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from simple_history.models import HistoricalRecords

from cmms.core.fields import MatchKeyField
from cmms.core.text import match_key
from cmms.core.years import YEARS
from cmms.plant.models.areas import Area
from cmms.plant.models.calendars import Calendar
from cmms.plant.models.fields import CostField, RateField
from cmms.plant.models.sites import Site
from cmms.plant.spec import in_service_on

LONGEST_NOTES = 10_000

# Generic, so that the type checker follows annotations.
_Machine = TypeVar("_Machine", bound="Machine", covariant=True)


def _not_retired_by(day: date) -> Q:
    """`in_service_on`, for the database."""
    return Q(retired=None) | Q(retired__gt=day)


class MachineQuerySet(models.QuerySet[_Machine]):
    def in_service_on(self, day: date) -> Self:
        return self.filter(_not_retired_by(day))

    def in_service(self, now: datetime | None = None) -> Self:
        """Each machine by the date at its own site. One that will be retired later is in service."""
        serving = Q(retired=None)
        for zone in Site.objects.order_by().values_list("timezone", flat=True).distinct():
            sites = Site.objects.filter(timezone=zone).values("pk")
            serving |= Q(site__in=sites) & _not_retired_by(timezone.localdate(now, ZoneInfo(zone)))
        return self.filter(serving)

    def following(self, calendar: Calendar) -> Self:
        """At any time: from the beginning or from a date."""
        return self.filter(Q(calendar=calendar) | Q(pk__in=calendar.changes.values("machine")))

    def with_a_calendar(self) -> Self:
        """At any time, whichever it is."""
        return self.filter(Q(calendar__isnull=False) | Q(pk__in=CalendarChange.objects.values("machine")))

    def of_type(self, name: str) -> Self:
        """However the type is spelt. Machines without a type are of none."""
        key, typed = match_key(name), self.order_by().values_list("type", flat=True).distinct()
        return self.filter(type__in=[spelling for spelling in typed if match_key(spelling) == key] if key else [])


class MachineCriticality(models.TextChoices):
    HIGH = "high", pgettext_lazy("criticality", "High")
    MEDIUM = "medium", pgettext_lazy("criticality", "Medium")
    LOW = "low", pgettext_lazy("criticality", "Low")


class Machine(models.Model):
    """Its form, its page, the API, the plant file and the machine sheet all follow the fields declared here."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="machines", verbose_name=_("site"))
    code = models.CharField(_("code"), max_length=100)
    code_key = MatchKeyField(source="code")
    name = models.CharField(_("name"), max_length=200, blank=True)
    type = models.CharField(_("type"), max_length=100, blank=True)
    calendar = models.ForeignKey(
        Calendar,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="machines",
        verbose_name=_("calendar"),
        help_text=_("Without one, the machine is required around the clock."),
    )
    since = models.DateField(
        _("record begins"), null=True, blank=True, help_text=_("If empty, the day of its first stop.")
    )
    retired = models.DateField(
        _("retired"), null=True, blank=True, help_text=_("The first day on which it is out of service for good.")
    )
    failure_cost = CostField(_("cost of a failure"), null=True, blank=True)
    maintenance_cost = CostField(_("cost of one preventive maintenance"), null=True, blank=True)
    overhaul_cost = CostField(
        _("cost of an overhaul"),
        null=True,
        blank=True,
        help_text=_("For a machine that ages. If empty, the cost of one preventive maintenance."),
    )
    downtime_cost_per_hour = RateField(
        _("lost production an hour"),
        null=True,
        blank=True,
        help_text=_("What an hour of breakdown in a shift costs. If empty, the site's rate."),
    )
    area = models.ForeignKey(
        Area, models.RESTRICT, null=True, blank=True, related_name="machines", verbose_name=_("area")
    )
    maker = models.CharField(_("maker"), max_length=100, blank=True)
    model = models.CharField(pgettext_lazy("of a machine", "model"), max_length=100, blank=True)
    serial_number = models.CharField(_("serial number"), max_length=100, blank=True)
    inventory_number = models.CharField(_("inventory number"), max_length=100, blank=True)
    year = models.PositiveSmallIntegerField(
        _("year of manufacture"),
        null=True,
        blank=True,
        validators=[MinValueValidator(YEARS[0]), MaxValueValidator(YEARS[-1])],
    )
    purchase_price = CostField(_("purchase price"), null=True, blank=True)
    warranty_until = models.DateField(_("warranty until"), null=True, blank=True)
    supplier = models.CharField(_("supplier or service contact"), max_length=300, blank=True)
    criticality = models.CharField(_("criticality"), max_length=10, choices=MachineCriticality, blank=True)
    notes = models.TextField(_("notes"), max_length=LONGEST_NOTES, blank=True)
    photo = models.FileField(_("photo"), upload_to="machines", blank=True)
    # Text by the name of an OwnField of the site. An empty one has no key.
    own_fields = models.JSONField(_("own fields"), default=dict, blank=True)
    # Means of finished work orders, kept up to date by cmms.work. The advice takes them where no cost is typed.
    measured_failure_cost = models.FloatField(null=True, editable=False)
    measured_maintenance_cost = models.FloatField(null=True, editable=False)
    history = HistoricalRecords(excluded_fields=["code_key", "measured_failure_cost", "measured_maintenance_cost"])

    objects = MachineQuerySet.as_manager()
    label_fields = ("code",)

    class Meta:
        verbose_name = _("machine")
        ordering = ["code_key"]
        constraints = [
            models.UniqueConstraint(fields=["site", "code_key"], name="machine_code_unique"),
            models.CheckConstraint(condition=~Q(code_key=""), name="machine_has_code"),
            models.CheckConstraint(condition=Q(retired__gt=F("since")), name="machine_retired_after_since"),
            models.CheckConstraint(condition=Q(failure_cost__gt=0), name="machine_failure_cost_positive"),
            models.CheckConstraint(condition=Q(maintenance_cost__gt=0), name="machine_maintenance_cost_positive"),
            models.CheckConstraint(condition=Q(overhaul_cost__gt=0), name="machine_overhaul_cost_positive"),
            models.CheckConstraint(condition=Q(purchase_price__gt=0), name="machine_price_positive"),
            models.CheckConstraint(condition=Q(downtime_cost_per_hour__gte=0), name="machine_rate_not_negative"),
        ]

    def __str__(self) -> str:
        return self.code

    def in_service_on(self, day: date) -> bool:
        return in_service_on(day, self.retired)

    @property
    def in_service(self) -> bool:
        return self.retired is None or self.in_service_on(self.site.today())

    def under_warranty_on(self, day: date) -> bool:
        """The warranty's last day counts."""
        return self.warranty_until is not None and day <= self.warranty_until

    @property
    def under_warranty(self) -> bool:
        return self.warranty_until is not None and self.under_warranty_on(self.site.today())


class OwnField(models.Model):
    """A field of machines that the site names itself. Operators see none, since it may hold money."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="own_fields", verbose_name=_("site"))
    name = models.CharField(_("name"), max_length=100)
    name_key = MatchKeyField(source="name")
    history = HistoricalRecords(excluded_fields=["name_key"])

    class Meta:
        verbose_name = _("own field")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["site", "name_key"], name="own_field_name_unique"),
            models.CheckConstraint(condition=~Q(name_key=""), name="own_field_has_name"),
        ]

    def __str__(self) -> str:
        return self.name


class CalendarChange(models.Model):
    """The machine follows another calendar, or none, from a date."""

    machine = models.ForeignKey(Machine, models.CASCADE, related_name="calendar_changes", verbose_name=_("machine"))
    valid_from = models.DateField(_("applies from"))
    calendar = models.ForeignKey(
        Calendar, models.PROTECT, null=True, blank=True, related_name="changes", verbose_name=_("calendar")
    )
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("calendar change")
        ordering = ["valid_from"]
        constraints = [models.UniqueConstraint(fields=["machine", "valid_from"], name="calendar_change_one_per_date")]

    def __str__(self) -> str:
        return f"{self.machine} {self.valid_from}"


class ComponentOrTool(models.Model):
    name = models.CharField(_("name"), max_length=200)
    name_key = MatchKeyField(source="name")
    history = HistoricalRecords(excluded_fields=["name_key"], inherit=True)

    class Meta:
        abstract = True
        ordering = ["name_key"]
        constraints = [
            models.UniqueConstraint(fields=["machine", "name_key"], name="%(class)s_name_unique"),
            models.CheckConstraint(condition=~Q(name_key=""), name="%(class)s_has_name"),
        ]

    def __str__(self) -> str:
        return self.name


class Component(ComponentOrTool):
    machine = models.ForeignKey(Machine, models.CASCADE, related_name="components", verbose_name=_("machine"))
    failure_cost = CostField(_("cost of a failure"), null=True, blank=True, help_text=_("If empty, the machine's."))
    maintenance_cost = CostField(
        _("cost of a planned replacement"), null=True, blank=True, help_text=_("If empty, the machine's.")
    )

    class Meta(ComponentOrTool.Meta):
        verbose_name = _("component")

    @property
    def has_own_costs(self) -> bool:
        """Then it is among the settings of its machine's figures, even while no stop names it."""
        return bool(self.failure_cost or self.maintenance_cost)


class Tool(ComponentOrTool):
    machine = models.ForeignKey(Machine, models.CASCADE, related_name="tools", verbose_name=_("machine"))

    class Meta(ComponentOrTool.Meta):
        verbose_name = _("tool")


class Outdated(models.Model):
    """A write changed the machine's record from `since` on (None: all of it), and stored figures have yet to follow.

    Rows are only added and deleted, so a recomputation removes just the marks that it has seen.
    """

    machine = models.ForeignKey(Machine, models.CASCADE, related_name="outdated")
    since = models.DateTimeField(null=True)
    marked_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"{self.machine_id} {self.since}"
