from datetime import datetime, timedelta
from decimal import Decimal

from django.conf import settings
from django.db import models
from django.db.models import F, Func, Q
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from cmms.downtime.models import Category, Stop
from cmms.downtime.starter_reasons import shown_reason
from cmms.parts.models import NOT_NEGATIVE
from cmms.plant.models import Machine
from cmms.work.models.choices import ACTIVE, MAX_TEXT_LENGTH, OrderKind, OrderStatus, Priority, RequestDecision, Trigger
from cmms.work.models.jobs import Job
from cmms.work.models.meters import Meter
from cmms.work.models.plans import Plan

MENDABLE = (Category.REPAIR, Category.TOOL)
_UNTRACKED = [
    *("sequence", "planned_due", "trigger", "mark", "passed_over", "alarm_at", "key", "created_at", "created_by"),
    *("labour_hours", "labour_cost", "parts_cost", "nominal_due", "unfounded", "freed_from"),
]


class PassedSomeOver(Func):
    """It takes no parameter, or SQLite would not recognise its index in a query."""

    output_field = models.BooleanField()
    template = "(%(expressions)s <> '[]')"

    def __init__(self) -> None:
        super().__init__("passed_over")


class WorkOrder(Job):
    machine = models.ForeignKey(Machine, models.PROTECT, related_name="orders", verbose_name=_("machine"))
    kind = models.CharField(_("kind"), max_length=12, choices=OrderKind, default=OrderKind.REQUESTED)
    title = models.CharField(_("what is to be done"), max_length=200)
    status = models.CharField(_("status"), max_length=12, choices=OrderStatus, default=OrderStatus.OPEN, editable=False)
    due = models.DateField(_("due"), blank=True, help_text=_("If empty, the priority decides."))
    started_at = models.DateTimeField(_("work started"), null=True, editable=False)
    closed_at = models.DateTimeField(_("work closed"), null=True, editable=False)
    cause = models.CharField(_("cause"), max_length=200, blank=True)
    remedy = models.TextField(_("remedy"), max_length=MAX_TEXT_LENGTH, blank=True)
    other_cost = models.DecimalField(
        _("other cost"),
        max_digits=12,
        decimal_places=2,
        default=Decimal(0),
        validators=NOT_NEGATIVE,
        help_text=_("Contractors, and material that is not from stock."),
    )

    # Empty where the order needed nobody's consent.
    decision = models.CharField(_("decision"), max_length=8, choices=RequestDecision, blank=True, editable=False)
    declined_because = models.CharField(_("why it was declined"), max_length=500, blank=True, editable=False)

    # The breakdown that the work mends, or the maintenance stop that it caused.
    stop = models.ForeignKey(
        Stop, models.SET_NULL, null=True, editable=False, related_name="orders", verbose_name=_("stop")
    )
    meter = models.ForeignKey(
        Meter, models.PROTECT, null=True, editable=False, related_name="orders", verbose_name=_("meter")
    )
    # The time of the reading that reached the limit; cleared if that turns out to be a mistake.
    alarm_at = models.DateTimeField(null=True, editable=False)

    plan = models.ForeignKey(
        Plan, models.PROTECT, null=True, editable=False, related_name="orders", verbose_name=_("maintenance plan")
    )
    # Its place among the plan's orders; cleared if the plan withdraws it.
    sequence = models.PositiveIntegerField(null=True, editable=False)
    # The plan's own date. Moving `due` changes neither the later dates nor the compliance.
    planned_due = models.DateField(null=True, editable=False)
    # The date by the interval alone, where `planned_due` was moved from it to a working day.
    nominal_due = models.DateField(null=True, editable=False)
    # Its reason went away while it stayed open: it is not missed, and cancelling it withdraws it.
    unfounded = models.BooleanField(default=False, editable=False)
    trigger = models.CharField(max_length=8, choices=Trigger, blank=True, editable=False)
    # See cmms.work.planning.forecast.Occurrence; operating hours are counted from `created_at`.
    mark = models.FloatField(null=True, editable=False)
    # ISO dates of the plan's later jobs that went by while this one was open.
    passed_over = models.JSONField(default=list, editable=False)

    # Sums of the order's lines, kept by cmms.work.services.costs.
    labour_hours = models.FloatField(_("labour hours"), default=0, editable=False)
    labour_cost = models.FloatField(_("labour cost"), default=0, editable=False)
    parts_cost = models.FloatField(_("parts cost"), default=0, editable=False)

    created_at = models.DateTimeField(_("raised"), default=timezone.now, editable=False)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+"
    )
    # Whoever sends the same key for the same machine again gets the same order.
    key = models.CharField(max_length=100, blank=True, editable=False)
    history = HistoricalRecords(excluded_fields=_UNTRACKED)
    indexed_texts = ("title", "description", "cause", "remedy")

    class Meta:
        verbose_name = _("work order")
        ordering = ["due", "priority", "id"]
        indexes = [
            models.Index(fields=["status", "due"], name="order_by_status"),
            models.Index(fields=["due"], name="order_by_due"),
            models.Index(fields=["closed_at"], name="order_by_closing"),
            models.Index(fields=["created_at"], name="order_by_raising"),
            models.Index(fields=["title", "id"], name="order_by_title"),
            models.Index(fields=["priority", "id"], name="order_by_priority"),
            # On an expression, so that only the list meets it: SQLite would prefer it to far better indexes.
            models.Index(Lower("kind"), "id", name="order_by_kind"),
            # These two hold all that a period's costs and its plan compliance read.
            models.Index(
                fields=["machine", "closed_at", "kind", "labour_cost", "parts_cost", "other_cost"],
                name="order_with_costs",
            ),
            models.Index(
                fields=["planned_due", "machine", "status", "closed_at", "sequence", "unfounded"],
                name="order_by_planned_due",
            ),
            models.Index(fields=["planned_due"], condition=Q(PassedSomeOver()), name="order_with_passed_over"),
        ]
        constraints = [
            models.CheckConstraint(
                # A range, since Django cannot introspect a SQLite check that lists single digits.
                condition=Q(
                    kind__in=OrderKind.values, status__in=OrderStatus.values, priority__range=(1, len(Priority))
                ),
                name="order_choices_known",
            ),
            models.CheckConstraint(
                condition=Q(status__in=ACTIVE, closed_at=None) | (~Q(status__in=ACTIVE) & Q(closed_at__isnull=False)),
                name="order_closed_has_time",
            ),
            models.CheckConstraint(condition=Q(closed_at__gte=F("started_at")), name="order_closes_after_start"),
            models.CheckConstraint(condition=Q(other_cost__gte=0), name="order_cost_not_negative"),
            models.UniqueConstraint(fields=["plan", "sequence"], name="order_one_per_occurrence"),
            models.UniqueConstraint(fields=["meter"], condition=Q(status__in=ACTIVE), name="order_one_open_per_meter"),
            models.UniqueConstraint(
                fields=["stop"],
                condition=Q(kind=OrderKind.CORRECTIVE) & ~Q(status=OrderStatus.CANCELLED),
                name="order_one_per_breakdown",
            ),
            models.UniqueConstraint(fields=["machine", "key"], condition=~Q(key=""), name="order_key_once"),
        ]

    def __str__(self) -> str:
        return f"#{self.pk} {self.shown_title}"

    def get_absolute_url(self) -> str:
        return reverse("work:order", args=[self.pk])

    def note_accepted(self) -> None:
        """A request needs no further decision once somebody is given it or does it."""
        if self.awaits_decision:
            self.decision = RequestDecision.ACCEPTED

    @property
    def shown_title(self) -> str:
        """A breakdown's order is named after its reason, and a starter reason is shown in the reader's language."""
        return shown_reason(self.title) if self.stop_id else self.title

    @property
    def awaits_decision(self) -> bool:
        return self.is_active and self.decision == RequestDecision.WAITING

    @property
    def under_warranty(self) -> bool:
        """When the machine failed, or else when the order was raised: that is the day a claim rests on."""
        since = self.breakdown.start if self.breakdown else self.created_at
        return self.machine.under_warranty_on(self.machine.site.today(since))

    @property
    def machine_is_down(self) -> bool:
        return bool(self.breakdown and self.breakdown.end is None)

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE

    @property
    def is_overdue(self) -> bool:
        """From the day after it was due, at its own site. A request is not due until it is accepted."""
        return self.is_active and not self.awaits_decision and self.due < self.machine.site.today()

    @property
    def settled_at(self) -> datetime | None:
        """`closed_at` is cut to whole seconds, which must not put it before the reading that raised the order."""
        if self.closed_at and timedelta(0) < self.created_at - self.closed_at < timedelta(seconds=1):
            return self.created_at
        return self.closed_at

    @property
    def due_at(self) -> datetime | None:
        """The instant, where the order has a time of day."""
        return None if self.due_time is None else datetime.combine(self.due, self.due_time, self.machine.site.zone)

    @property
    def breakdown(self) -> Stop | None:
        """The failure or tool failure that the order mends, unless it has been voided."""
        stop = self.stop if self.kind == OrderKind.CORRECTIVE else None
        return stop if stop and not stop.voided and stop.category in MENDABLE else None

    @property
    def withdrawn(self) -> bool:
        """Cancelled by its plan or meter, because the reason for it went away."""
        return bool(self.plan_id and self.sequence is None) or bool(self.meter_id and self.alarm_at is None)

    @property
    def cost(self) -> float:
        return round(self.labour_cost + self.parts_cost + float(self.other_cost), 2)
