from datetime import datetime, timedelta

from cmms.core.sweeps import Sweep


def _check(now: datetime) -> None:
    from cmms.downtime.findings import check_due

    check_due(now)


SWEEPS = [Sweep("data checks", _check, timedelta(seconds=10))]
