"""What work costs, and the mean costs that the advice reads from the machine."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from statistics import fmean

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from cmms.core.audit import Actor
from cmms.core.sweeps import ItemErrors
from cmms.core.writes import lock_row
from cmms.downtime.models import Category
from cmms.plant.from_database import stored_plant
from cmms.plant.models import Machine
from cmms.plant.schedule import machine_schedule
from cmms.plant.services.outdating import mark_outdated
from cmms.work.models import Labour, OrderKind, OrderStatus, Rates, WorkOrder
from cmms.work.services.rules import check_row, current
from reliability.clock import HOUR, instant, local_date

__all__ = [
    "LATEST_ORDERS",
    "LEAST_ORDERS",
    "counted_lengths",
    "follow_prices",
    "measure_all_costs",
    "measure_costs",
    "save_rates",
    "sum_up",
]

LEAST_ORDERS = 3
LATEST_ORDERS = 50
_HOUR = timedelta(hours=1)


def sum_up(order: WorkOrder) -> None:
    """Store the sums of the order's labour and parts."""
    _store_sums(order)
    if order.status == OrderStatus.DONE:
        measure_costs(order.machine)


def follow_prices(movement_ids: Collection[int]) -> None:
    """These issues from stock now have other costs."""
    machines = set()
    for order in WorkOrder.objects.filter(part_uses__movement__in=movement_ids).select_related("machine").distinct():
        _store_sums(order)
        machines.add(order.machine)
    for machine in machines:
        measure_costs(machine)


def _store_sums(order: WorkOrder) -> None:
    hours = labour_cost = 0.0
    for entry, length in counted_lengths(order.labour.exclude(end=None), timezone.now()):
        hours += length / _HOUR
        labour_cost += length / _HOUR * (entry.rate or 0)
    uses = order.part_uses.select_related("movement").prefetch_related("movement__returns")
    WorkOrder.objects.filter(pk=order.pk).update(
        labour_hours=hours, labour_cost=round(labour_cost, 2), parts_cost=round(sum(use.cost for use in uses), 2)
    )


def measure_costs(machine: Machine) -> None:
    """Store the mean cost of the machine's latest repairs and renewing maintenance, lost production included."""
    done = WorkOrder.objects.filter(
        machine=machine, status=OrderStatus.DONE, stop__voided=False, stop__end__isnull=False
    )
    done = done.select_related("stop").order_by("-closed_at")
    repairs = done.filter(kind=OrderKind.CORRECTIVE, stop__category=Category.REPAIR)
    # The costs of a tool's life are not the machine's.
    renewals = done.filter(renews=True, tool=None, stop__category=Category.MAINTENANCE)
    means = {
        "measured_failure_cost": _mean_cost(machine, list(repairs[:LATEST_ORDERS])),
        "measured_maintenance_cost": _mean_cost(machine, list(renewals[:LATEST_ORDERS])),
    }
    stored = Machine.objects.filter(pk=machine.pk)
    if stored.values(*means).get() != means:
        stored.update(**means)
        mark_outdated([machine.pk], timezone.now())


def _machines_with_costs() -> QuerySet[Machine]:
    finished = WorkOrder.objects.filter(machine=OuterRef("pk"), status=OrderStatus.DONE)
    return Machine.objects.filter(Exists(finished)).select_related("site")


def measure_all_costs() -> None:
    """Catch up with stops and calendars that were corrected after their orders were finished."""
    with ItemErrors() as errors:
        for machine in _machines_with_costs():
            with errors.catch(machine), transaction.atomic():
                lock_row(Machine, machine.pk)
                measure_costs(machine)


@transaction.atomic
def save_rates(rates: Rates, *, actor: Actor) -> Rates:
    """Labour that was entered with no rate takes this one. Labour that has a rate keeps it."""
    check_row(rates)
    actor.save(rates)
    unpriced = Labour.objects.filter(order__machine__site=rates.site, rate=None)
    if rates.labour is not None:
        orders = list(WorkOrder.objects.filter(pk__in=unpriced.values("order")))
        unpriced.update(rate=rates.labour)
        for order in orders:
            sum_up(current(order))
    for machine in _machines_with_costs().filter(site=rates.site):
        measure_costs(machine)
    return rates


def counted_lengths(entries: Iterable[Labour], now: datetime) -> Iterator[tuple[Labour, timedelta]]:
    """The entries come in order of start, and an overlap belongs to the person's earlier one."""
    counted_until: dict[int, datetime] = {}
    for entry in entries:
        start = max(entry.start, counted_until.get(entry.person_id, entry.start))
        end = counted_until[entry.person_id] = max(entry.end or now, start)
        yield entry, end - start


def _mean_cost(machine: Machine, orders: Sequence[WorkOrder]) -> float | None:
    """An order on which nothing was recorded was not free, so it is left out."""
    costed = [order for order in orders if order.cost]
    if len(costed) < LEAST_ORDERS:
        return None
    own = machine.downtime_cost_per_hour
    rate = Rates.of(machine.site).downtime if own is None else float(own)
    lost = rate * fmean(_hours_lost(machine, costed)) if rate else 0
    return round(fmean(order.cost for order in costed) + lost, 2)


def _hours_lost(machine: Machine, orders: Sequence[WorkOrder]) -> list[float]:
    """The part of each order's stop that fell in the machine's shifts."""
    spans = [(instant(order.stop.start), instant(order.stop.end)) for order in orders if order.stop and order.stop.end]
    starts, ends = zip(*spans, strict=True)
    plant = stored_plant(machine.site, [machine])
    days = local_date(min(starts), plant.zone), local_date(max(ends), plant.zone)
    required = machine_schedule(plant, plant.machines[0], *days).required
    return [int(lost) / HOUR for lost in required.within(starts, ends)]
