from datetime import datetime, timedelta

from cmms.advice.freshness import awaiting
from cmms.core.sweeps import Sweep


def _rank(now: datetime) -> None:
    from cmms.advice.ranking import refresh_all

    refresh_all(now)


SWEEPS = [Sweep("advice", _rank, timedelta(seconds=30), lambda now: awaiting(now).count())]
