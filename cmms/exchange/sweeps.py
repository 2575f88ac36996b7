from contextlib import suppress
from datetime import datetime, timedelta

from cmms.core.errors import InputError
from cmms.core.sweeps import Sweep
from cmms.exchange.imports.hiding import discard_abandoned
from cmms.exchange.jobs import JOBS
from cmms.exchange.models import ImportState, LogImport
from cmms.exchange.services import discard_import
from cmms.jobs.running import job_sweep

_DRAFTS_KEPT = timedelta(days=14)


def discard_old_drafts(now: datetime) -> None:
    for record in LogImport.objects.filter(state=ImportState.DRAFT, created_at__lt=now - _DRAFTS_KEPT):
        with suppress(InputError):  # Someone has just accepted it.
            discard_import(record)


SWEEPS = [
    *map(job_sweep, JOBS),
    Sweep("import drafts", discard_old_drafts, timedelta(hours=6)),
    Sweep("abandoned imports", lambda now: discard_abandoned()),
]
