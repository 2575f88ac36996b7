"""What the log says about a line's blocks in a period."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.errors import InputError
from cmms.downtime.models import Stop
from cmms.figures.windows import windowed_records
from cmms.plant.from_database import stored_plant
from cmms.reports.from_database import stored_records
from cmms.reports.options import the_present
from cmms.reports.periods import Period
from cmms.reports.records import MachineRecord
from cmms.systems.from_database import BlockRates
from cmms.systems.models import Line, LineBlock
from reliability import NoEstimateError
from reliability.clock import HOUR
from reliability.intervals import Intervals, first_claims
from reliability.stops import Kind
from reliability.systems import Record
from reliability.systems.diagram import Floats
from reliability.systems.errors import MAX_HOURS

FEWEST_TO_FIT = 8


@dataclass(frozen=True, eq=False)
class LoggedFailures:
    record: Record
    failures: int
    lives: Floats
    """Operating hours between failures; none where the log's clock times are made up."""
    downtimes: Floats

    @property
    def mtbf(self) -> float | None:
        return self.record.operating.total / HOUR / self.failures if self.failures and self.record.operating else None

    @property
    def mttr(self) -> float | None:
        """Required time lost per failure, so that MTBF / (MTBF + this) is the block's availability in its report."""
        return self.record.repair.total / HOUR / self.failures if self.failures else None

    def shape(self) -> float:
        """The Weibull shape where the lives show one other than 1: chance alone must not make a service pay."""
        from reliability.life import fit_weibull

        if len(self.lives) < FEWEST_TO_FIT:
            return 1.0
        try:
            fit = fit_weibull(self.lives)
        except NoEstimateError:
            return 1.0
        limits = fit.limits("shape", method="likelihood-ratio")
        return 1.0 if (limits.lower or 0) <= 1 <= (limits.upper or np.inf) else min(max(fit.shape, 0.3), 50.0)

    def repair_variation(self) -> float | None:
        """The coefficient of variation, which fits a lognormal by its moments."""
        if len(self.downtimes) < FEWEST_TO_FIT or not self.downtimes.any():
            return None
        return round(float(self.downtimes.std(ddof=1) / self.downtimes.mean()), 6)


@dataclass(frozen=True, eq=False)
class BlockEvidence:
    row: LineBlock
    logged: LoggedFailures | None
    fitted: bool
    """Whether its rates take their distributions from the log too."""

    @property
    def never_failed(self) -> bool:
        logged = self.logged
        return bool(self.row.mtbf is None and logged and logged.record.operating and not logged.failures)

    def rates(self) -> BlockRates:
        """Typed figures before logged ones. A block that ran and never failed is taken as perfect."""
        row, logged = self.row, self.logged
        mtbf, mttr = row.mtbf, row.mttr
        if self.never_failed:
            return BlockRates(MAX_HOURS, 0.0)
        if logged:
            mtbf, mttr = mtbf or logged.mtbf, logged.mttr if mttr is None else mttr
        if mtbf is None or mttr is None:
            message = _('The log gives no rates for "%(name)s" in this period. Choose another period, or type them.')
            raise InputError(message % {"name": row.name})
        shape, repair_sd = row.shape, row.repair_sd
        if self.fitted and logged:
            shape = shape or logged.shape()
            if repair_sd is None and (variation := logged.repair_variation()) is not None:
                repair_sd = variation * mttr
        return BlockRates(mtbf, mttr, shape or 1.0, repair_sd)


def recent_year(line: Line, as_of: datetime | None = None) -> Period:
    """The 365 days up to the site's last logged stop: silence after an imported log is not faultless running."""
    zone = line.site.zone
    present = the_present(as_of, zone)
    stops = Stop.objects.filter(machine__site=line.site, voided=False, start__lte=present)
    latest = stops.order_by("-start").only("start", "end").first()
    last_day = (min(present, latest.end or present) if latest else present).astimezone(zone).date()
    return Period(last_day - timedelta(days=364), last_day)


def gather(
    line: Line, period: Period, as_of: datetime | None = None, *, fitted: bool = False
) -> dict[str, BlockEvidence]:
    """A life may begin long before the period, so `fitted` reads each machine's whole log."""
    rows = list(line.blocks.select_related("machine", "component"))
    plant = stored_plant(line.site, {row.machine for row in rows if row.machine})
    start, end = period.bounds(plant.zone)
    present = the_present(as_of, plant.zone)
    records = stored_records(plant, present) if fitted else windowed_records(plant, period, present)
    logged = {
        row.name: _logged(record, row, start, end)
        for record in records
        for row in rows
        if row.machine_id == record.machine.id
    }
    return {row.name: BlockEvidence(row, logged.get(row.name), fitted) for row in rows}


def _logged(record: MachineRecord, row: LineBlock, start: int, end: int) -> LoggedFailures:
    ledger, log = record.ledger, record.log
    repair, failures = ledger.downtime[Kind.REPAIR], ledger.failures
    own = np.ones(len(failures), dtype=bool)
    if row.component:
        is_repair = log.kind == Kind.REPAIR
        claimed_from, claimed_to = first_claims(log.start[is_repair], log.end[is_repair])
        named = log.component[is_repair] == row.component.name
        repair &= Intervals.of(claimed_from[named], claimed_to[named])
        own = log.component[failures.first_record] == row.component.name
    in_period = (failures.start[own] >= start) & (failures.start[own] < end)
    lives = np.diff(failures.operating_hours[own])[in_period[1:]]
    ended = own & ~np.isnan(failures.repair_hours) & (failures.start >= start) & (failures.start < end)
    times = (ledger.required, ledger.operating, repair, ledger.downtime[Kind.MAINTENANCE])
    return LoggedFailures(
        record=Record(*(time.clip(start, end) for time in times)),
        failures=int(in_period.sum()),
        lives=lives[:0] if record.times_too_rough(start, end) else lives,
        downtimes=repair.within(failures.start[ended], failures.end[ended]) / HOUR,
    )
