"""Which work orders are shown. The list, board, calendar, feed, export and API all choose them here."""

from collections.abc import Iterator
from typing import Any

import django_filters
from django.db.models import F, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Lower
from django.db.models.lookups import Exact
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import sites_of
from cmms.accounts.models import Role, User
from cmms.core.indexes import by_index
from cmms.plant.areas import AreaFilter, in_area
from cmms.plant.models import Area, Machine, Site
from cmms.work.listing import named_if_few
from cmms.work.models import (
    ACTIVE,
    Meter,
    OrderKind,
    OrderStatus,
    Plan,
    Priority,
    Reading,
    RequestDecision,
    WorkOrder,
)

__all__ = [
    "SEARCHED",
    "OfMachineFilter",
    "OrderFilter",
    "listed_orders",
    "meters_with_latest",
    "open_orders",
    "waiting_requests",
    "workers",
]

SEARCHED = ("id", "title", "description", "machine__code", "cause", "remedy")
_WAITING = Q(status__in=ACTIVE, decision=RequestDecision.WAITING)
_DUE_BOUNDS = {"due_from": "gte", "due_to": "lte"}
_WORKING_ROLES = (Role.TECHNICIAN, Role.MANAGER, Role.ADMINISTRATOR)


def listed_orders() -> QuerySet[WorkOrder]:
    """The open ones by date, then the closed ones from the latest."""
    orders = WorkOrder.objects.select_related("machine__site", "assignee")
    return orders.order_by(F("closed_at").desc(nulls_first=True), "due", "priority", "pk")


def open_orders() -> QuerySet[WorkOrder]:
    return by_index(listed_orders(), "order_by_status").filter(status__in=ACTIVE)


def waiting_requests() -> QuerySet[WorkOrder]:
    """Those that no manager has accepted or declined: the most pressing first, then the oldest."""
    orders = open_orders().filter(_WAITING).select_related("created_by")
    return orders.order_by("priority", "created_at", "pk")


def workers() -> QuerySet[User]:
    return User.objects.filter(is_active=True, role__in=_WORKING_ROLES)


class OfMachineFilter(django_filters.FilterSet):  # type: ignore[misc]
    machine = django_filters.ModelChoiceFilter(label=_("Machine"), queryset=Machine.objects.all(), empty_label=_("All"))


class OrderFilter(django_filters.FilterSet):  # type: ignore[misc]
    status = django_filters.ChoiceFilter(
        label=_("Status"),
        choices=[
            ("active", _("Not closed")),
            ("backlog", _("Not closed, without undecided requests")),
            ("overdue", _("Overdue")),
            ("waiting", RequestDecision.WAITING.label),
            *OrderStatus.choices,
        ],
        empty_label=_("All"),
        method="by_status",
    )
    whose = django_filters.ChoiceFilter(
        label=_("Whose"),
        choices=[("mine", _("Mine")), ("nobody", _("Unassigned"))],
        empty_label=_("All"),
        method="by_owner",
    )
    assignee = django_filters.ModelChoiceFilter(
        label=_("Assignee"), queryset=User.objects.filter(role__in=_WORKING_ROLES), empty_label=_("All")
    )
    machine = django_filters.ModelChoiceFilter(label=_("Machine"), queryset=Machine.objects.all(), empty_label=_("All"))
    area = AreaFilter(field_name="machine__area")
    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=OrderKind.choices, empty_label=_("All"))
    priority = django_filters.ChoiceFilter(label=_("Priority"), choices=Priority.choices, empty_label=_("All"))
    overdue = django_filters.BooleanFilter(method="by_overdue")
    plan = django_filters.ModelChoiceFilter(queryset=Plan.objects.all())
    site = django_filters.ModelChoiceFilter("machine__site", queryset=Site.objects.all())
    due_from = django_filters.DateFilter("due", "gte")
    due_to = django_filters.DateFilter("due", "lte")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        # These come from links and from the API; the form keeps them without showing them.
        hidden = ["overdue", "plan", "site", "due_from", "due_to"]
        site = getattr(self.request, "site", None)
        for name in hidden if site and Area.objects.filter(site=site).exists() else [*hidden, "area"]:
            self.filters[name].extra["widget"] = self.filters[name].field_class.hidden_widget

    def filter_queryset(self, queryset: QuerySet[WorkOrder]) -> QuerySet[WorkOrder]:
        return named_if_few(super().filter_queryset(queryset), self._indexed())

    def _indexed(self) -> Iterator[Q]:
        """What the chosen filters imply, beginning with those that are likely to pass fewest."""
        chosen = {name: value for name, value in self.form.cleaned_data.items() if value}
        yield from (Q(**{name: chosen[name]}) for name in ("plan", "machine") if name in chosen)
        if "status" in chosen or "overdue" in chosen:
            yield Q(status=chosen["status"]) if chosen.get("status") in OrderStatus.values else Q(status__in=ACTIVE)
        if days := {f"due__{end}": chosen[name] for name, end in _DUE_BOUNDS.items() if name in chosen}:
            yield Q(**days)
        if "whose" in chosen:
            yield Q(assignee=self.request.user if chosen["whose"] == "mine" else None)
        yield from (Q(**{name: chosen[name]}) for name in ("assignee", "priority") if name in chosen)
        if "kind" in chosen:
            yield Q(Exact(Lower("kind"), chosen["kind"]))
        if "area" in chosen:
            yield Q(machine__in=in_area(Machine.objects.all(), chosen["area"], path=""))

    def by_status(self, orders: QuerySet[WorkOrder], name: str, status: str) -> QuerySet[WorkOrder]:
        if status == "overdue":
            return self.by_overdue(orders, name, True)
        if status == "waiting":
            return orders.filter(_WAITING)
        if status == "backlog":
            return orders.filter(~_WAITING, status__in=ACTIVE)
        return orders.filter(status__in=ACTIVE if status == "active" else [status])

    def by_owner(self, orders: QuerySet[WorkOrder], name: str, whose: str) -> QuerySet[WorkOrder]:
        return orders.filter(assignee=self.request.user if whose == "mine" else None)

    def by_overdue(self, orders: QuerySet[WorkOrder], name: str, overdue: bool) -> QuerySet[WorkOrder]:
        past = Q(pk=None)
        for site in sites_of(self.request.user):
            past |= Q(machine__site=site, due__lt=site.today(), status__in=ACTIVE)
        past &= ~_WAITING
        return orders.filter(past if overdue else ~past)


def meters_with_latest() -> QuerySet[Meter]:
    """Each has `latest`, its last total, and `latest_at`."""
    last = Reading.objects.filter(meter=OuterRef("pk")).order_by("-at")[:1]
    meters = Meter.objects.select_related("machine__site")
    return meters.annotate(latest=Subquery(last.values("total")), latest_at=Subquery(last.values("at")))
