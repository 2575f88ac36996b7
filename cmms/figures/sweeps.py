from datetime import datetime, timedelta

from cmms.core.sweeps import Sweep
from cmms.figures.freshness import due_for_analysis, due_for_refresh


def _refresh(now: datetime) -> None:
    from cmms.figures.refresh import refresh_due

    refresh_due(now)


def _check(now: datetime) -> None:
    """It follows the refresh, whose packed logs spare it reading the same stops again."""
    from cmms.downtime.findings import check_due
    from cmms.downtime.from_database import whole_log
    from cmms.figures.packed_logs import current_pack, whole_log_of

    check_due(now, lambda pk: whole_log_of(pack) if (pack := current_pack(pk, now)) else whole_log(pk))


def _analyse(now: datetime) -> None:
    from cmms.figures.analyses import analyse_due

    # Ten years of a large plant take many minutes, and `cmms run_jobs` has mail to send after this.
    analyse_due(now, seconds=60)


SWEEPS = [
    Sweep("figures", _refresh, timedelta(seconds=10), lambda now: due_for_refresh(now).count()),
    Sweep("data checks", _check, timedelta(seconds=10)),
    Sweep("analyses", _analyse, timedelta(seconds=30), lambda now: due_for_analysis(now).count()),
]
