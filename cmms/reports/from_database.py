"""Records and reports from the database."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import datetime
from functools import cache

from cmms.core.discovery import app_modules
from cmms.core.text import match_key
from cmms.downtime.from_database import stored_logs, stored_span
from cmms.downtime.models import Stop
from cmms.plant.from_database import stored_plant
from cmms.plant.models import Machine, Site
from cmms.plant.spec import PlantSpec
from cmms.reports.advice import AdviceContext
from cmms.reports.advice.context import lives_by_type
from cmms.reports.advice.plans import stored_plans
from cmms.reports.build import assemble, machine_report, only_machines, recorded_days, trend_period
from cmms.reports.costs.sources import stored_bases
from cmms.reports.options import ReportOptions, the_present
from cmms.reports.progress import counted
from cmms.reports.records import MachineRecord, machine_record
from cmms.reports.report import Report


def stored_records(plant: PlantSpec, as_of: datetime | None = None) -> Iterator[MachineRecord]:
    """The record of each machine of a `stored_plant`, one at a time."""
    present = the_present(as_of, plant.zone)
    return (machine_record(plant, machine, log, present) for machine, log in stored_logs(plant.machines))


def stored_record(machine: Machine, as_of: datetime | None = None) -> MachineRecord:
    return next(stored_records(stored_plant(machine.site, [machine]), as_of))


def stored_context(site: Site, machine_ids: Collection[int | None], as_of: datetime, until: int) -> AdviceContext:
    """For advice on these machines at the instant `until`. The lives of their types are read from the logs."""
    plant = cache(lambda: stored_plant(site))
    types = lives_by_type(
        lambda: plant().machines,
        lambda machines: stored_records(replace(plant(), machines=tuple(machines)), as_of),
        until,
    )
    return AdviceContext(stored_plans(machine_ids), types)


def stored_report(site: Site, options: ReportOptions) -> Report:
    """Computed from the log itself, so it is never stale."""
    keys = {match_key(code) for code in options.machines}
    named = list(site.machines.filter(code_key__in=keys))
    # All machines are loaded only when they are wanted, or to suggest a code for a misspelt one.
    plant = only_machines(stored_plant(site, named if keys and len(named) == len(keys) else None), options.machines)
    as_of = the_present(options.as_of, plant.zone)
    period = options.period or recorded_days(plant, stored_span(Stop.objects.filter(machine__site=site)), as_of)
    context = stored_context(site, [machine.id for machine in plant.machines], as_of, period.bounds(plant.zone)[1])
    machines = site.machines.filter(code_key__in=keys) if keys else site.machines.all()
    bases = stored_bases(site, machines, period, as_of)
    year_bases = stored_bases(site, machines, trend_period(period, as_of, plant), as_of) if options.brief else {}
    records = stored_records(plant, as_of)
    reports = (machine_report(record, period, options, context, bases, year_bases) for record in records)
    report = assemble(plant, counted(reports, len(plant.machines)), period, as_of, options)
    if not options.brief:
        return report
    (crew,) = app_modules("report_work")
    return replace(report, work=crew.work_done(site, machines, period, as_of))
