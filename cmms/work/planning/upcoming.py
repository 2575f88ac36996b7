"""Plans with their forecasts, and where each stands."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from itertools import chain

from django.db.models import OuterRef, Q, QuerySet, Subquery

from cmms.figures.packed_logs import packed_records
from cmms.plant.from_database import stored_plant
from cmms.plant.models import Site
from cmms.work.models import Plan, WorkOrder
from cmms.work.planning.forecast import PlanForecast, Position
from cmms.work.planning.usage import OperatingHours
from cmms.work.planning.working_days import WorkingDays

__all__ = ["forecasts", "positions", "with_relations"]


def with_relations(plans: QuerySet[Plan]) -> QuerySet[Plan]:
    return plans.select_related("machine__site", "meter__machine__site", "component", "tool", "reason", "assignee")


def forecasts(plans: Iterable[Plan], now: datetime) -> Iterator[PlanForecast]:
    """Reads a machine's log once, and only where a plan counts its operating hours."""
    by_site: dict[Site, dict[int | None, list[Plan]]] = defaultdict(lambda: defaultdict(list))
    for plan in plans:
        if plan.every_hours or plan.working_days:
            by_site[plan.machine.site][plan.machine_id].append(plan)
        else:
            yield PlanForecast(plan, now, None, None)
    for site, by_machine in by_site.items():
        plant = stored_plant(site, [own[0].machine for own in by_machine.values()])
        counted = [one for one in plant.machines if any(plan.every_hours for plan in by_machine[one.id])]
        records = packed_records(replace(plant, machines=tuple(counted)), now) if counted else ()
        with_hours = ((record.machine, OperatingHours(record)) for record in records)
        ids = {one.id for one in counted}
        without = ((one, None) for one in plant.machines if one.id not in ids)
        for machine, hours in chain(without, with_hours):
            days = WorkingDays(plant, machine)
            for plan in by_machine[machine.id]:
                yield PlanForecast(plan, now, hours if plan.every_hours else None, days if plan.working_days else None)


def positions(plans: QuerySet[Plan]) -> dict[int, Position]:
    """By the plan's id."""
    own = WorkOrder.objects.filter(plan=OuterRef("pk"), sequence__isnull=False).order_by("-sequence").values("pk")
    ids = plans.order_by().annotate(newest=Subquery(own[:1]), before=Subquery(own[1:2]))
    found = WorkOrder.objects.filter(Q(pk__in=ids.values("newest")) | Q(pk__in=ids.values("before")))
    by_plan: dict[Plan, list[WorkOrder]] = defaultdict(list)
    for order in found.select_related("plan").order_by("-sequence"):
        assert order.plan
        by_plan[order.plan].append(order)

    standing: dict[int, Position] = defaultdict(Position)
    for plan, orders in by_plan.items():
        open_order = orders.pop(0) if orders[0].is_active else None
        since_restart = (order for order in orders if (order.sequence or 0) > plan.restarted_after)
        standing[plan.pk] = Position(open_order, next(since_restart, None))
    return standing
