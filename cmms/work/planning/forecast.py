"""A plan's occurrences. They are worked out afresh from its last closed order, so a correction always shows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from cmms.core.years import YEARS
from cmms.work.models import Counting, OrderStatus, Plan, Trigger, Unit, WorkOrder
from cmms.work.planning.rhythm import Rhythm
from cmms.work.planning.usage import CounterUse, OperatingHours, subject_of
from cmms.work.planning.working_days import WorkingDays


@dataclass(frozen=True)
class Occurrence:
    day: date
    trigger: str
    mark: float
    """The operating hours or the counter's total at which it is due; by calendar, the ordinal of the anchor date."""
    nominal: date | None = None
    """The date by the interval alone, where `day` was moved from it to a working day."""


@dataclass(frozen=True)
class Target:
    """Where one of the plan's intervals runs out. No day: not in sight."""

    day: date | None
    trigger: str
    mark: float
    nominal: date | None = None


@dataclass(frozen=True)
class Position:
    """Where a plan stands: its newest order if that is open, and the order from which that one is counted."""

    open_order: WorkOrder | None = None
    previous: WorkOrder | None = None


class PlanForecast:
    """`hours` is needed where the plan counts operating hours, and `days` where it keeps to working days."""

    def __init__(self, plan: Plan, now: datetime, hours: OperatingHours | None, days: WorkingDays | None) -> None:
        self.plan, self.now, self.hours, self.days = plan, now, hours, days
        self.today = plan.machine.site.today(now)
        self.usage: dict[str, tuple[OperatingHours | CounterUse, float]] = {}
        if plan.every_hours and hours:
            self.usage[Trigger.HOURS] = hours, plan.every_hours
        if plan.meter and plan.every_meter:
            self.usage[Trigger.METER] = CounterUse(plan.meter, now), plan.every_meter

    def pending(self, position: Position) -> Occurrence | None:
        """The occurrence that the plan's open order, or else its next one, is for."""
        if not self.plan.machine.in_service_on(self.today):
            return None
        if position.open_order and position.previous and position.previous.is_active:
            # Its predecessor has been reopened, so there is nothing to count from until that is closed again.
            return self.occurrence_of(position.open_order)
        occurrence = self._earliest(self.targets(position.previous))
        if occurrence and self.plan.due_from and occurrence.day < self.plan.due_from <= self.today:
            return self._earliest([self._starting_on(self.plan.due_from, occurrence.trigger)])
        return occurrence

    def targets(self, last_closed: WorkOrder | None) -> list[Target]:
        if self.plan.counting == Counting.RENEWAL:
            return self._after_renewal(last_closed)
        if not last_closed or not last_closed.settled_at:
            return self._first()
        if self.plan.counting == Counting.COMPLETION and last_closed.status == OrderStatus.DONE:
            return self._counted_from(last_closed.settled_at)
        return self._following(self.occurrence_of(last_closed), last_closed.settled_at)

    def series(self, occurrence: Occurrence | None) -> Iterator[Occurrence]:
        """This occurrence and the later ones, if each is done when due, and an overdue one now."""
        while occurrence:
            yield occurrence
            occurrence = self.successor(occurrence, catch_up=False)

    def successor(self, occurrence: Occurrence, *, catch_up: bool) -> Occurrence | None:
        """With `catch_up`, those that are already past are left out, as they will be once this one is closed."""
        if self.plan.counting != Counting.FIXED and occurrence.day < self.today:
            return self._earliest(self._counted_from(self.now))
        return self._earliest(self._following(occurrence, self.now if catch_up else None))

    def occurrence_of(self, order: WorkOrder) -> Occurrence:
        mark = (order.mark or 0) + self._origin(order.trigger, order.created_at)
        return Occurrence(order.planned_due or order.due, order.trigger, mark, order.nominal_due)

    def stored_mark(self, occurrence: Occurrence, raised_at: datetime) -> float:
        return occurrence.mark - self._origin(occurrence.trigger, raised_at)

    def _origin(self, trigger: str, raised_at: datetime) -> float:
        # Importing older history moves the zero of the operating hours, but not the hours since an order was raised.
        return self.hours.at(raised_at) if self.hours and trigger == Trigger.HOURS else 0.0

    def _first(self) -> list[Target]:
        plan = self.plan
        by_use = [self._by_use(trigger, use.start + every) for trigger, (use, every) in self.usage.items()]
        targets = self._counted_from(self._start_of(plan.last_done)) if plan.last_done else by_use
        if not plan.first_due:
            return targets
        first = self._on_working_day(plan.first_due, plan.first_due)
        return [first, *(target for target in targets if plan.last_done and target.trigger != Trigger.CALENDAR)]

    def _starting_on(self, day: date, trigger: str) -> Target:
        """Stands for a job that was overdue before the plan asked for it. Later ones count from here."""
        target = self._on_working_day(day, day)
        if trigger == Trigger.CALENDAR:
            return target
        return Target(target.day, trigger, self.usage[trigger][0].at(self._start_of(day)))

    def _counted_from(self, moment: datetime) -> list[Target]:
        day = self.plan.machine.site.today(moment)
        by_use = [self._by_use(trigger, use.at(moment) + every) for trigger, (use, every) in self.usage.items()]
        return [*self._by_calendar(day, day, day), *by_use]

    def _following(self, previous: Occurrence, closed_at: datetime | None) -> list[Target]:
        """Whole intervals from `previous`, leaving out those that had run out when it was closed."""
        anchor, plan = previous.day, self.plan
        if previous.trigger == Trigger.CALENDAR and plan.every_count and plan.counting == Counting.FIXED:
            earlier = date.fromordinal(int(previous.mark))
            if Rhythm(earlier, plan.every_count, plan.every_unit).includes(previous.nominal or previous.day):
                anchor = earlier
        closed_on = plan.machine.site.today(closed_at) if closed_at else previous.day
        targets = self._by_calendar(anchor, previous.day, closed_on)
        for trigger, (use, every) in self.usage.items():
            base = previous.mark if previous.trigger == trigger else use.at(self._start_of(previous.day))
            passed = max(math.floor((use.at(closed_at) - base) / every), 0) if closed_at else 0
            targets.append(self._by_use(trigger, base + (passed + 1) * every))
        return targets

    def _after_renewal(self, last_closed: WorkOrder | None) -> list[Target]:
        assert self.hours
        assert self.plan.every_hours
        renewals = [self.hours.at_last_renewal(subject_of(self.plan))]
        if last_closed and last_closed.closed_at:
            renewals.append(self.hours.at(last_closed.closed_at))
        if self.plan.last_done:
            renewals.append(self.hours.at(self._start_of(self.plan.last_done)))
        latest = max((hours for hours in renewals if hours is not None), default=0.0)
        return [self._by_use(Trigger.HOURS, latest + self.plan.every_hours)]

    def _by_calendar(self, anchor: date, last_due: date, closed_on: date) -> list[Target]:
        """The first date that is later than both."""
        count, unit, after = self.plan.every_count, self.plan.every_unit, max(last_due, closed_on)
        if not count:
            return []
        if self.days:
            worked = self.days.between(last_due, closed_on)
            if unit == Unit.DAY:
                day = self.days.after(after, count - len(worked) % count)
                return [Target(day, Trigger.CALENDAR, last_due.toordinal())]
            # A date since the last working day has moved to the next one, and so is still to come.
            after = worked[-1] if worked else last_due
        return [self._on_working_day(Rhythm(anchor, count, unit).after(after), anchor)]

    def _on_working_day(self, nominal: date, anchor: date) -> Target:
        day = self.days.on_or_after(nominal) if self.days else nominal
        return Target(day, Trigger.CALENDAR, anchor.toordinal(), None if day == nominal else nominal)

    def _by_use(self, trigger: str, mark: float) -> Target:
        return Target(self.usage[trigger][0].day_reached(mark), trigger, mark)

    def _earliest(self, targets: list[Target]) -> Occurrence | None:
        last_day = self.plan.machine.retired - timedelta(days=1) if self.plan.machine.retired else date.max
        dated = [
            Occurrence(target.day, target.trigger, target.mark, target.nominal)
            for target in targets
            if target.day and target.day <= last_day and target.day.year in YEARS
        ]
        return min(dated, key=lambda occurrence: occurrence.day, default=None)

    def _start_of(self, day: date) -> datetime:
        return datetime.combine(day, time(), self.plan.machine.site.zone)
