from datetime import datetime, timedelta

from cmms.core.sweeps import Sweep


def _simulate(present: datetime) -> None:
    from cmms.systems.what_if import due_comparisons, run_comparison

    for job in due_comparisons():
        run_comparison(job)


def _waiting(present: datetime) -> int:
    from cmms.systems.what_if import due_comparisons

    return due_comparisons().count()


SWEEPS = [Sweep("simulations", _simulate, every=timedelta(seconds=5), backlog=_waiting)]
