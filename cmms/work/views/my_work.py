"""A technician's own page: the job in hand, the machines that are down, and what else waits."""

from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can, at_site
from cmms.accounts.pages import Link, Page
from cmms.work.breakdowns import open_breakdowns
from cmms.work.models import Labour, OrderKind, Priority, RequestDecision, WorkOrder
from cmms.work.selection import open_orders
from cmms.work.views.overviews import MOST_CARDS, add_link

_REFRESH_SECONDS = 15


class MyWork(Page):
    permission = Can.MAINTAIN
    title = _("My work")

    def get_template_names(self) -> list[str]:
        return ["work/mine_jobs.html" if self.request.htmx else "work/mine.html"]

    def get_actions(self) -> list[Link]:
        return [link._replace(primary=False) for link in add_link(self)]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        site, now = self.request.site, timezone.now()
        clocks = at_site(site, Labour.objects.filter(person=self.request.user, end=None))
        clock = clocks.select_related("order__machine__site", "order__stop").first()
        down = open_breakdowns(site.machines.all(), now)
        shown = [one.order.pk for one in down if one.order] + ([clock.order_id] if clock else [])
        orders = at_site(site, open_orders()).exclude(pk__in=shown).select_related("stop")
        steps = list(clock.order.checklist.values_list("done", flat=True)) if clock else []
        return super().get_context_data(
            clock=clock,
            elapsed=clock and now - clock.start,
            steps=steps,
            steps_done=sum(steps),
            breakdowns=[one for one in down if self.request.user not in one.people],
            sections=self._sections(orders),
            seconds=_REFRESH_SECONDS,
            **context,
        )

    def _sections(self, orders: QuerySet[WorkOrder]) -> list[dict[str, Any]]:
        mended = Q(kind=OrderKind.CORRECTIVE, stop__end__isnull=False, stop__voided=False)
        mended &= Q(assignee=self.request.user, started_at__isnull=False)
        mended |= Q(kind=OrderKind.CORRECTIVE, stop__end__isnull=False, assignee=None, created_by=self.request.user)
        rest = orders.exclude(pk__in=orders.filter(mended).values("pk"))
        mine, free = rest.filter(assignee=self.request.user), rest.filter(assignee=None)
        pressing = Q(due__lte=timezone.localdate()) | Q(priority=Priority.URGENT)
        later, undecided = free.exclude(priority=Priority.URGENT), Q(decision=RequestDecision.WAITING)
        groups = [
            (_("Urgent, and nobody has taken it"), free.filter(priority=Priority.URGENT), "nobody", "start"),
            (_("Running again: say what you did"), orders.filter(mended), "mine", "finish"),
            (_("For today"), mine.filter(pressing).order_by("priority", "due", "due_time"), "mine", "start"),
            (_("Coming up"), mine.exclude(pressing), "mine", "start"),
            (_("Free to take"), later.exclude(undecided), "nobody", "start"),
            (_("Requests that await a manager"), later.filter(undecided), "nobody", ""),
        ]
        return [
            {"label": label, "orders": rows[:MOST_CARDS], "count": count, "whose": whose, "action": action}
            for label, rows, whose, action in groups
            if (count := rows.count())
        ]
