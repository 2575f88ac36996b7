"""Today's lists. Each reads stored rows in a fixed number of queries, and a work order is in one list at most."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, TypeVar

from django.db.models import Model, Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from cmms.accounts.access import Can, allowed
from cmms.accounts.models import User
from cmms.advice.freshness import ranked
from cmms.advice.links import subject_url
from cmms.advice.models import AdviceAction, RankedAdvice
from cmms.core import formats
from cmms.downtime.checks import Check, DoubtfulEntry
from cmms.downtime.findings import run_checks
from cmms.downtime.models import Category, Stop
from cmms.downtime.queries import still_open
from cmms.operations.troubles import server_troubles
from cmms.parts.models import Part
from cmms.parts.ordering import parts_to_order
from cmms.plant.areas import in_area
from cmms.plant.models import Area, Site
from cmms.today.entries import TodayAction, TodayEntry, TodaySection
from cmms.work.breakdowns import OpenBreakdown, open_breakdowns, with_their_work
from cmms.work.models import ACTIVE, Priority, WorkOrder
from cmms.work.selection import listed_orders, waiting_requests
from reliability.clock import instant
from reliability.policy import PlanChange

__all__ = ["PlantDay"]

M = TypeVar("M", bound=Model)

_MOST_ENTRIES = 4
_MOST_DOWN = 20
# Such a stop can be true, and nobody can tick it off, so it is shown only for a weekend's length.
_OUTSIDE_SHIFTS_FOR = timedelta(days=3)


class PlantDay:
    """What needs one person now, at a site or in one of its areas."""

    def __init__(self, user: User, site: Site, area: Area | None, now: datetime) -> None:
        self.user, self.site, self.area, self.now = user, site, area, now
        self.day = now.astimezone(site.zone).date()
        self.machines = in_area(site.machines.all(), area, path="")

    def sections(self) -> list[TodaySection]:
        """The most pressing first, without the empty ones."""
        makers = (self._down, self._server, self._requests, self._alarms, self._work, self._stock, self._advice)
        return [section for make in (*makers, self._doubts) if (section := make()).count]

    @cached_property
    def _standing(self) -> list[OpenBreakdown]:
        breakdowns = open_breakdowns(self.machines, self.now)
        tools = still_open(Stop.objects.filter(machine__in=self.machines, category=Category.TOOL), self.now)
        tools = tools.exclude(machine__in=[one.stop.machine_id for one in breakdowns]).order_by("start")
        return breakdowns + with_their_work(list(tools.select_related("machine", "reason")), self.now)

    @cached_property
    def _orders(self) -> QuerySet[WorkOrder]:
        orders = listed_orders().filter(machine__in=self.machines, status__in=ACTIVE)
        return orders.exclude(pk__in=[one.order.pk for one in self._standing if one.order])

    def _down(self) -> TodaySection:
        entries = [self._breakdown(one) for one in self._standing[:_MOST_DOWN]]
        return TodaySection(
            "down", _("Machines down"), "bad", len(self._standing), entries, self._link("downtime:board")
        )

    def _breakdown(self, down: OpenBreakdown) -> TodayEntry:
        stop, page = down.stop, reverse("downtime:machine", args=[down.stop.machine_id])
        is_breakdown = stop.category == Category.REPAIR
        is_free = is_breakdown and (not down.taken or down.abandoned)
        if is_free:
            actions = [
                TodayAction(_("Assign"), self._and_back("work:assign_breakdown", stop.pk), Can.MAINTAIN),
                TodayAction(_("Take it"), reverse("work:take", args=[stop.pk]), Can.MAINTAIN, posts=True),
            ]
        else:
            actions = [TodayAction(_("Show"), down.order.get_absolute_url() if down.order else page, Can.VIEW)]
        who = down.who if is_breakdown or down.people else stop.get_category_display()
        title = f"{stop.machine.code} {stop.machine.name}".strip() + (f": {stop.reason}" if stop.reason else "")
        length = _("Down for %(length)s") % {"length": formats.duration(down.so_far)}
        return TodayEntry(title, page, _joined(length, not is_free and who), who if is_free else "", actions)

    def _server(self) -> TodaySection:
        entries = [
            TodayEntry(trouble.text, trouble.url, actions=[TodayAction(_("Find the cause"), trouble.url, Can.MANAGE)])
            for trouble in server_troubles(self.user, self.site)
        ]
        return TodaySection("server", _("Backup and mail"), "bad", len(entries), entries, "")

    def _requests(self) -> TodaySection:
        def entry(order: WorkOrder) -> TodayEntry:
            actions = [
                TodayAction(pgettext("request", "Accept"), self._and_back("work:accept", order.pk), Can.MANAGE),
                TodayAction(_("Decline"), self._and_back("work:decline", order.pk), Can.MANAGE),
            ]
            detail = _joined(formats.moment(order.created_at), order.created_by)
            return TodayEntry(_named(order), order.get_absolute_url(), detail, _urgency(order), actions)

        rows = waiting_requests().filter(machine__in=self.machines)
        every = self._link("work:orders", status="active", kind="requested")
        return _first_of("requests", _("New requests"), "warn", rows, entry, every)

    def _alarms(self) -> TodaySection:
        rows = self._orders.exclude(alarm_at=None).order_by("-alarm_at")
        return _first_of("alarms", _("Alarms"), "warn", rows, self._order, self._link("work:meters"))

    def _work(self) -> TodaySection:
        rows = self._orders.filter(due__lte=self.day, alarm_at=None).exclude(pk__in=waiting_requests().values("pk"))
        rows = rows.order_by("priority", "due", "due_time", "pk")
        every = self._link("work:orders", status="active", due_to=self.day)
        return _first_of("work", _("Overdue and today's work"), "warn", rows, self._order, every)

    def _order(self, order: WorkOrder) -> TodayEntry:
        late = order.due < self.day
        if order.assignee:
            action = TodayAction(_("Show"), order.get_absolute_url(), Can.VIEW)
        else:
            action = TodayAction(_("Assign"), self._and_back("work:order_edit", order.pk), Can.MAINTAIN)
        due = _("Due today") if order.due == self.day else _("Due on %(day)s") % {"day": formats.day(order.due)}
        state = order.get_status_display() if order.started_at else ""
        detail = _joined(due, order.due_time and formats.clock(order.due_time), order.assignee, state)
        flag = _("Overdue") if late else _urgency(order)
        return TodayEntry(_named(order), order.get_absolute_url(), detail, flag, [action])

    def _stock(self) -> TodaySection:
        def entry(part: Part) -> TodayEntry:
            amounts = {
                "left": f"{formats.number(part.on_hand)} {part.unit}".strip(),
                "least": formats.number(part.minimum),
            }
            detail = _joined(_("In stock %(left)s, minimum %(least)s") % amounts, part.supplier)
            action = TodayAction(_("Mark as ordered"), self._and_back("parts:ordered", part.pk), Can.MAINTAIN)
            return TodayEntry(
                str(part), part.get_absolute_url(), detail, "" if part.on_hand else _("None left"), [action]
            )

        rows = parts_to_order(self.site, self.now).order_by("on_hand", "code_key")
        return _first_of("stock", _("Low stock"), "warn", rows, entry, reverse("parts:reorder"))

    def _advice(self) -> TodaySection:
        """A task that a plan already does as advised comes as that plan's work order."""
        tasks = ranked(self.now).filter(machine__in=self.machines, action=AdviceAction.MAINTAIN, repeats_a_task=False)
        # An overdue task is dated on the next working day.
        rows = tasks.filter(Q(overdue=True) | Q(due__lte=self.day)).exclude(
            change__in=(PlanChange.KEEP, PlanChange.DROP)
        )
        return _first_of("advice", _("Advice that is due"), "info", rows, _task, self._link("advice:ranking"))

    def _doubts(self) -> TodaySection:
        # A breakdown that somebody is still repairing is long, and not forgotten.
        attended = {one.stop.pk for one in self._standing if one.order and one.order.is_active and one.order.started_at}
        recent = instant(self.now - _OUTSIDE_SHIFTS_FOR)

        def needs_somebody(doubt: DoubtfulEntry) -> bool:
            if doubt.kind == Check.OUTSIDE_SHIFTS:
                return doubt.began > recent
            if doubt.kind == Check.SILENCE:
                return doubt.ended is None
            return doubt.kind == Check.MISTYPED or doubt.stop not in attended

        found = filter(needs_somebody, run_checks(self.site, self.now, machines=self.machines))
        doubts = sorted(found, key=lambda doubt: Check.values.index(doubt.kind))
        entries = [_doubt(doubt) for doubt in doubts[:_MOST_ENTRIES]]
        return TodaySection("doubts", _("Doubtful data"), "info", len(doubts), entries, reverse("downtime:checks"))

    def offered(self, entry: TodayEntry) -> Iterator[TodayAction]:
        return (action for action in entry.actions if allowed(self.user, action.needs))

    def _link(self, page: str, **query: Any) -> str:
        return reverse(page, query=query | ({"area": self.area.pk} if self.area else {}))

    def _and_back(self, page: str, pk: int) -> str:
        return reverse(page, args=[pk], query={"next": self._link("today:today")})


def _first_of(
    name: str, title: str, tone: str, rows: QuerySet[M], entry: Callable[[M], TodayEntry], all_url: str
) -> TodaySection:
    count = rows.count()
    return TodaySection(
        name, title, tone, count, [entry(row) for row in rows[:_MOST_ENTRIES]] if count else [], all_url
    )


def _task(row: RankedAdvice) -> TodayEntry:
    from cmms.advice.columns import advice_line, behind_note

    plan = subject_url("advice:adopt", row.machine_id, row.kind, row.name, hours=f"{row.interval_hours:.0f}")
    due = "; ".join(filter(None, (_("Overdue") if row.overdue else _("Due today"), behind_note(row))))
    title = f"{row.machine.code}: {advice_line(row)}"
    return TodayEntry(title, row.get_absolute_url(), due, actions=[TodayAction(_("Plan it"), plan, Can.MANAGE)])


def _doubt(doubt: DoubtfulEntry) -> TodayEntry:
    title, time = f"{doubt.code}: {doubt.check.label}", {"time": formats.moment(doubt.start)}
    if doubt.stop:
        action = TodayAction(_("Correct"), reverse("downtime:correct", args=[doubt.stop]), Can.MAINTAIN)
        page = reverse("downtime:stop", args=[doubt.stop])
        return TodayEntry(title, page, _("The stop of %(time)s") % time, actions=[action])
    action = TodayAction(_("Type in a shift"), reverse("downtime:shift", query={"machine": doubt.machine}), Can.LOG)
    page = reverse("downtime:checks", query={"check": doubt.check.value})
    return TodayEntry(title, page, _("No entry since %(time)s") % time, actions=[action])


def _named(order: WorkOrder) -> str:
    return f"{order.machine.code}: {order.shown_title}"


def _urgency(order: WorkOrder) -> str:
    return order.get_priority_display() if order.priority == Priority.URGENT else ""


def _joined(*parts: object) -> str:
    return " · ".join(str(part) for part in parts if part)
