from datetime import datetime, timedelta

from cmms.core.sweeps import Sweep


def _raise_orders(now: datetime) -> None:
    from cmms.work.services.scheduling import raise_due_orders

    raise_due_orders(now)


def _plans_waiting(now: datetime) -> int:
    from cmms.work.services.scheduling import plans_to_review

    return plans_to_review(now).count()


def _measure_costs(now: datetime) -> None:
    from cmms.work.services.costs import measure_all_costs

    measure_all_costs()


SWEEPS = [
    Sweep("plans", _raise_orders, backlog=_plans_waiting),
    Sweep("measured costs", _measure_costs, every=timedelta(hours=1)),
]
