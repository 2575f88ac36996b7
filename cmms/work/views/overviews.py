"""Many orders at once: the list, the board and the calendar."""

from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can, allowed, at_site
from cmms.accounts.pages import Link, ListPage, Page
from cmms.core.paging import KeyedRows
from cmms.core.web.tables import ListColumn
from cmms.plant.areas import in_area
from cmms.reports.periods import Period
from cmms.work.listing import OrderTable, along
from cmms.work.models import ACTIVE, OrderStatus, Plan, RequestDecision
from cmms.work.month import ExpectedJobs, expected_jobs, work_days
from cmms.work.selection import SEARCHED, OrderFilter, listed_orders

MOST_CARDS = 40
_RECENTLY = timedelta(days=7)

_COLUMNS = [
    ListColumn("title", _("Work order"), link=True, html=str),
    ListColumn("id", _("Number"), on_page=False),
    ListColumn("machine__code", _("Machine"), sort="machine__code_key"),
    ListColumn("status", _("Status"), html=lambda order: render_to_string("work/badges.html", {"order": order})),
    ListColumn("due", _("Due")),
    ListColumn("assignee", _("Assignee"), value=lambda order: str(order.assignee or ""), sort="assignee__username"),
    ListColumn("kind", _("Kind")),
    ListColumn("priority", _("Priority"), on_page=False),
    ListColumn("started_at", _("Work started"), on_page=False),
    ListColumn("closed_at", _("Work closed"), on_page=False),
    ListColumn("cause", _("Cause"), on_page=False),
    ListColumn("remedy", _("Remedy"), on_page=False),
    ListColumn("labour_hours", _("Labour hours"), on_page=False),
]
_COSTS = [
    ListColumn("labour_cost", _("Labour cost"), on_page=False),
    ListColumn("parts_cost", _("Parts cost"), on_page=False),
    ListColumn("other_cost", _("Other cost"), on_page=False),
    ListColumn("cost", _("Cost"), sort=False, on_page=False),
]


def add_link(page: Page) -> list[Link]:
    if allowed(page.request.user, Can.MAINTAIN):
        return [Link(_("New work order"), reverse("work:order_add"), primary=True)]
    may_ask = allowed(page.request.user, Can.LOG)
    return [Link(_("Request work"), reverse("work:request"), primary=True)] if may_ask else []


class OrderList(ListPage):
    permission = Can.VIEW
    template_name = "work/orders.html"
    title = _("Work orders")
    queryset = listed_orders()
    search = SEARCHED
    filterset_class = OrderFilter
    table_class = OrderTable
    export_name = "work-orders"
    empty_text = _("There are no work orders yet. They come from breakdowns, plans, readings and requests.")

    def get_columns(self) -> list[ListColumn]:
        return _COLUMNS + _COSTS if allowed(self.request.user, Can.VIEW_REPORTS) else _COLUMNS

    def get_actions(self) -> list[Link]:
        return add_link(self)


class Board(OrderList):
    template_name = "work/board.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        lanes = []
        for status in (*ACTIVE, OrderStatus.DONE):
            orders, label = along(self.table.matches, "status").filter(status=status), status.label
            if status == OrderStatus.DONE:
                orders = along(orders, "closed_at").filter(closed_at__gte=timezone.now() - _RECENTLY)
                label = _("Done in the last 7 days")
            rows = KeyedRows(orders)
            count = rows.count()
            shown = rows[:MOST_CARDS] if count else []
            lanes.append({"status": status.value, "label": label, "orders": shown, "count": count})
        return super().get_context_data(lanes=lanes, **context)


class WorkCalendar(OrderList):
    template_name = "work/calendar.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        today = timezone.localdate()
        first_day = Period.parse(self.request.GET.get("month") or f"{today:%Y-%m}").first_day
        month = Period.month(first_day.year, first_day.month)
        plans, days = self._plans(), Period(min(max(today, month.first_day), month.last_day), month.last_day)
        expected = (
            ExpectedJobs({}) if plans is None or month.last_day < today else expected_jobs(plans, days, timezone.now())
        )
        earlier_until = min(month.first_day, today) - timedelta(days=1)
        earlier = along(self.table.matches, "status").filter(status__in=ACTIVE, due__lte=earlier_until)
        return super().get_context_data(
            month=month,
            days=work_days(month, self.table.matches, expected.plans),
            today=today,
            only_next=expected.only_next,
            earlier=earlier.exclude(decision=RequestDecision.WAITING).count(),
            earlier_until=earlier_until.isoformat(),
            **context,
        )

    def _plans(self) -> QuerySet[Plan] | None:
        """None where the filters ask for something that only an order has."""
        chosen = {name: value for name, value in getattr(self.table.filters, "cleaned_data", {}).items() if value}
        if whose := chosen.pop("whose", None):
            chosen["assignee"] = self.request.user if whose == "mine" else None
        area = chosen.pop("area", None)
        by_plan = chosen.keys() <= {"assignee", "machine", "priority"} and not self.table.query
        if not (by_plan and allowed(self.request.user, Can.VIEW_REPORTS)):
            return None
        return in_area(at_site(self.request.site, Plan), area).filter(**chosen)
