from datetime import datetime, timedelta

from cmms.core.sweeps import Sweep


def _raise_orders(now: datetime) -> None:
    from cmms.work.services.scheduling import raise_due_orders

    raise_due_orders(now)


def _plans_waiting(now: datetime) -> int:
    from cmms.work.services.scheduling import plans_to_review

    return plans_to_review(now).count()


def _store_dates(now: datetime) -> None:
    from cmms.work.planning.schedule import store_dates

    store_dates(now)


def _measure_costs(now: datetime) -> None:
    from cmms.work.services.costs import measure_all_costs

    measure_all_costs()


def _free_work(now: datetime) -> None:
    from cmms.work.services.leavers import free_all_work

    free_all_work(now)


def _withdraw_work(now: datetime) -> None:
    from cmms.work.services.retirement import withdraw_from_retired

    withdraw_from_retired(now)


SWEEPS = [
    Sweep("work of leavers", _free_work, every=timedelta(hours=1)),
    Sweep("retired machines", _withdraw_work, every=timedelta(hours=1)),
    Sweep("plans", _raise_orders, backlog=_plans_waiting),
    Sweep("schedule", _store_dates),
    Sweep("measured costs", _measure_costs, every=timedelta(hours=1)),
]
