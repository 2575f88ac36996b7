"""Logging many stops at once: all of them, or none."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db import transaction

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.downtime.models import Stop
from cmms.downtime.services.stops import Logged, log_stop

__all__ = ["BatchError", "Report", "log_stops"]


class Report(NamedTuple):
    """The arguments of one `log_stop`."""

    stop: Stop
    key: str = ""
    fingerprint: str = ""


class BatchError(InputError):
    """Every refusal, by the report's place in the batch."""

    def __init__(self, refusals: dict[int, InputError]) -> None:
        first = refusals[min(refusals)]
        super().__init__(first.message, field=first.field)
        self.refusals = refusals


@transaction.atomic
def log_stops(reports: Sequence[Report], *, actor: Actor) -> list[Logged]:
    logged, refusals = {}, {}
    # In order of machine, so that two batches cannot each wait for a machine that the other holds.
    for place, report in sorted(enumerate(reports), key=lambda entry: entry[1].stop.machine_id):
        try:
            logged[place] = log_stop(report.stop, actor=actor, key=report.key, fingerprint=report.fingerprint)
        except InputError as error:
            refusals[place] = error
    if refusals:
        raise BatchError(refusals)
    return [logged[place] for place in range(len(reports))]
