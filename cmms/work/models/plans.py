from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from cmms.core.fields import MatchKeyField
from cmms.downtime.models import Reason
from cmms.figures.models import RevisionStamp
from cmms.plant.models import Machine
from cmms.work.models.choices import Counting, Requirement, Unit
from cmms.work.models.jobs import Job
from cmms.work.models.meters import Meter

MAX_COUNT = 1000
MAX_HOURS = 1_000_000
MAX_LEAD_DAYS = 365
_SCHEDULER_FIELDS = ["revision", "next_due", "checked_at", "check_after", "restarted_after", "due_from"]


class Plan(Job):
    """A recurring job. With several intervals, it is due at whichever comes first."""

    machine = models.ForeignKey(Machine, models.PROTECT, related_name="plans", verbose_name=_("machine"))
    name = models.CharField(_("name"), max_length=200)
    name_key = MatchKeyField(source="name")
    checklist = models.TextField(_("checklist"), blank=True, help_text=_("One step on each line."))

    every_count = models.PositiveSmallIntegerField(
        _("every"), null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(MAX_COUNT)]
    )
    every_unit = models.CharField(_("unit of time"), max_length=5, choices=Unit, default=Unit.MONTH)
    working_days = models.BooleanField(
        _("working days only"),
        default=False,
        help_text=_("Days count only if the machine has a shift. A longer interval moves to the next such day."),
    )
    every_hours = models.FloatField(
        _("every so many operating hours"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(MAX_HOURS)],
        help_text=_("Taken from the shifts and the stop log: there is no meter to read."),
    )
    meter = models.ForeignKey(
        Meter, models.PROTECT, null=True, blank=True, related_name="plans", verbose_name=_("counter")
    )
    every_meter = models.FloatField(
        _("every so many on the counter"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0.001), MaxValueValidator(1e15)],
    )
    counting = models.CharField(_("counting"), max_length=10, choices=Counting, default=Counting.FIXED)
    first_due = models.DateField(_("first due"), null=True, blank=True)
    last_done = models.DateField(
        _("last done before this plan"),
        null=True,
        blank=True,
        help_text=_("Without either date, operating hours count from the start of the machine's record."),
    )
    lead_days = models.PositiveSmallIntegerField(
        _("lead time in days"),
        default=0,
        validators=[MaxValueValidator(MAX_LEAD_DAYS)],
        help_text=_("The work order appears this long before it is due."),
    )
    active = models.BooleanField(_("raises work orders"), default=True)
    required_by = models.CharField(
        _("required by"),
        max_length=10,
        choices=Requirement,
        blank=True,
        help_text=_("Advice never lengthens or drops a required plan."),
    )

    adopted_at = models.DateTimeField(_("advice adopted"), null=True, editable=False)
    advised_hours = models.FloatField(_("advised interval"), null=True, editable=False)
    # The kind of failure that adopted advice was about.
    reason = models.ForeignKey(
        Reason, models.PROTECT, null=True, editable=False, related_name="+", verbose_name=_("reason")
    )

    next_due = models.DateField(_("next due"), null=True, editable=False)
    checked_at = models.DateTimeField(null=True, editable=False)
    check_after = models.DateTimeField(null=True, editable=False)
    # Rises with each change and review, so that a scheduler notices when what it read is out of date.
    revision = models.PositiveIntegerField(default=0, editable=False)
    # Orders up to this sequence number came before the plan was given a new start.
    restarted_after = models.PositiveIntegerField(default=0, editable=False)
    # The day on which the plan was made or changed, if its job was already overdue by then.
    due_from = models.DateField(null=True, editable=False)
    history = HistoricalRecords(excluded_fields=["name_key", "freed_from", *_SCHEDULER_FIELDS])

    class Meta:
        verbose_name = _("maintenance plan")
        ordering = ["machine__code_key", "name_key"]
        constraints = [
            models.UniqueConstraint(fields=["machine", "name_key"], name="plan_name_unique"),
            models.CheckConstraint(condition=~Q(name_key=""), name="plan_has_name"),
            models.CheckConstraint(
                condition=~Q(every_count=None, every_hours=None, every_meter=None), name="plan_has_interval"
            ),
            models.CheckConstraint(
                condition=Q(every_count__gt=0, every_hours__gt=0, every_meter__gt=0), name="plan_intervals_positive"
            ),
            models.CheckConstraint(
                condition=Q(meter=None, every_meter=None) | Q(meter__isnull=False, every_meter__isnull=False),
                name="plan_meter_has_interval",
            ),
            models.CheckConstraint(
                condition=~Q(every_count__isnull=False, first_due=None, last_done=None), name="plan_calendar_has_start"
            ),
            models.CheckConstraint(
                condition=Q(counting__in=Counting.values, every_unit__in=Unit.values), name="plan_choices_known"
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("work:plan", args=[self.pk])

    @property
    def steps(self) -> list[str]:
        return steps_of(self.checklist)


class PlanDates(RevisionStamp):
    """When a plan's coming jobs fall due. It is a cache, which holds within one of the site's days."""

    plan = models.OneToOneField(Plan, models.CASCADE, primary_key=True, related_name="dates")
    plan_revision = models.PositiveIntegerField()
    machine = models.ForeignKey(Machine, models.CASCADE, related_name="+")
    day_began = models.DateTimeField()
    day_ends = models.DateTimeField()
    # The id of the order that has been raised for the first job.
    open_order = models.BigIntegerField(null=True)
    first_day = models.DateField(null=True)
    days = models.TextField()  # with spaces between them
    complete_until = models.DateField()


def steps_of(checklist: str) -> list[str]:
    return [line.strip() for line in checklist.splitlines() if line.strip()]
