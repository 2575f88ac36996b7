"""From machines' records to the report. Files and the database both come through here."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta, tzinfo
from functools import cache, lru_cache
from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.discovery import app_modules
from cmms.core.errors import InputError
from cmms.core.text import did_you_mean, natural_order
from cmms.downtime.log import StopLog
from cmms.plant.spec import MachineSpec, PlantSpec
from cmms.reports import losses
from cmms.reports.costs.charges import Charge, CostBasis, machine_costs
from cmms.reports.costs.sources import file_bases
from cmms.reports.doubts import doubts
from cmms.reports.options import Depth, ReportOptions, the_present
from cmms.reports.origins import Origins
from cmms.reports.periods import Period
from cmms.reports.records import MachineRecord, machine_record, machine_records
from cmms.reports.report import Figures, Lookback, MachineReport, Report, Statistics
from reliability.clock import HOUR, Instants, instant, local_date, midnight, midnights
from reliability.indicators import Totals, indicators, period_totals
from reliability.safe_interval import safe_interval_of
from reliability.samples import describe_sample
from reliability.stops import Kind

# The advice is imported where it is needed, since a report of indicators alone is quicker than that import.
if TYPE_CHECKING:
    from cmms.reports.advice import AdviceContext


def report_from_log(
    plant: PlantSpec,
    log: StopLog,
    options: ReportOptions,
    notes: Sequence[str] = (),
    charges: Mapping[str, Sequence[Charge]] | None = None,
) -> Report:
    """`charges` are the costs that the log's rows give, by machine."""
    as_of = the_present(options.as_of, plant.zone)
    period = options.period or recorded_days(plant, log.span(), as_of)
    records = machine_records(only_machines(plant, options.machines), log, as_of)
    context = _file_context(plant, log, period, as_of) if options.depth >= Depth.STATISTICS else None
    bases = file_bases(plant, charges or {}, period)
    year_bases = file_bases(plant, charges or {}, trend_period(period, as_of, plant)) if options.brief else {}
    reports = (machine_report(record, period, options, context, bases, year_bases) for record in records)
    return assemble(plant, reports, period, as_of, options, notes)


def _file_context(plant: PlantSpec, log: StopLog, period: Period, as_of: datetime) -> "AdviceContext":
    from cmms.reports.advice.context import AdviceContext, lives_by_type
    from cmms.reports.advice.plans import file_plans

    logs = cache(log.by_machine)

    def records_of(machines: Sequence[MachineSpec]) -> Iterator[MachineRecord]:
        return (machine_record(plant, one, logs().get(one.code) or StopLog.of(), as_of) for one in machines)

    types = lives_by_type(lambda: plant.machines, records_of, period.bounds(plant.zone)[1])
    return AdviceContext(file_plans(plant), types)


def only_machines(plant: PlantSpec, codes: Sequence[str]) -> PlantSpec:
    """The plant narrowed to the machines of these codes, or whole if there are none."""
    chosen = {}
    for code in codes:
        machine = plant.machine(code)
        if machine is None:
            hint = did_you_mean(code, (known.code for known in plant.machines))
            raise InputError(_('There is no machine "%(code)s".') % {"code": code} + hint, field="machine")
        chosen[machine.code] = machine
    return replace(plant, machines=tuple(chosen.values())) if chosen else plant


def recorded_days(plant: PlantSpec, span: tuple[int, int] | None, as_of: datetime) -> Period:
    """The first to the last day of the whole log, but not past the present."""
    today = local_date(instant(as_of), plant.zone)
    if span is None:
        return Period(min([today, *(machine.since for machine in plant.machines if machine.since)]), today)
    first_day, last_day = (min(local_date(moment, plant.zone), today) for moment in span)
    return Period(first_day, last_day)


def period_figures(record: MachineRecord, period: Period, options: ReportOptions) -> Figures:
    """Hours and indicators, and from `Depth.STATISTICS` on both samples and the safe interval."""
    start, end = period.bounds(record.plant.zone)
    totals = period_totals(record.ledger, start, end)
    statistics = _statistics(record, start, end, options) if options.depth >= Depth.STATISTICS else None
    return Figures(period, totals, indicators(totals, options.confidence), statistics)


def _statistics(record: MachineRecord, start: int, end: int, options: ReportOptions) -> Statistics:
    failures = record.ledger.failures.starting_in(start, end)
    withheld = record.times_too_rough(start, end)
    columns = (np.full(len(failures), np.nan) if withheld else failures.hours_since_previous, failures.repair_hours)
    between, repairs = (
        describe_sample(hours[~np.isnan(hours)], options.coverage, options.confidence) for hours in columns
    )
    origins = (Origins.of(record, failures.first_record[~np.isnan(hours)]) for hours in columns)
    safe = safe_interval_of(between, options.coverage, options.confidence)
    return Statistics(between, repairs, safe, withheld, *origins)


def machine_report(
    record: MachineRecord,
    period: Period,
    options: ReportOptions,
    context: "AdviceContext | None" = None,
    bases: Mapping[str, CostBasis] | None = None,
    year_bases: Mapping[str, CostBasis] | None = None,
) -> MachineReport:
    """`year_bases` are for the `trend_period` of a brief report."""
    zone, ledger = record.plant.zone, record.ledger
    start, end = period.bounds(zone)
    first, last = max(start, ledger.start), min(end, ledger.end) - 1
    covered = Period(local_date(first, zone), local_date(last, zone)) if first <= last else None
    report = MachineReport(
        machine=record.machine,
        covered=covered,
        around_the_clock=record.machine.around_the_clock(period.first_day, period.last_day),
        figures=period_figures(record, period, options),
        warnings=tuple(doubts(record, start, end)),
    )
    if bases and (basis := bases.get(record.machine.code)):
        report = replace(report, costs=machine_costs(basis, _repair_hours(record, period)))
    if options.brief:
        report = replace(
            report, lookback=_lookback(record, period, options, (year_bases or {}).get(record.machine.code))
        )
    if options.depth < Depth.STATISTICS:
        return report

    from cmms.reports.advice import AdviceContext, advise_machine

    full = options.depth is Depth.FULL
    report = replace(report, advice=advise_machine(record, end, context or AdviceContext(), also=full))
    monthly = replace(options, depth=Depth.STATISTICS if full and len(period.months()) <= 12 else Depth.INDICATORS)
    return with_details(report, record, monthly, daily=full)


def with_details(report: MachineReport, record: MachineRecord, monthly: ReportOptions, *, daily: bool) -> MachineReport:
    """With its months, its losses and, for up to a year, each day's hours."""
    period, covered, zone = report.figures.period, report.covered, record.plant.zone
    (start, end), months = period.bounds(zone), period.months()
    report = replace(
        report,
        months=tuple(period_figures(record, month, monthly) for month in months) if len(months) > 1 else (),
        by_reason=losses.losses_by_reason(record, start, end),
        by_component=losses.losses_by_component(record, start, end),
        by_shift=losses.totals_by_shift(record, start, end),
    )
    if not daily or covered is None or covered.length > 366:
        return report

    days = record.ledger.hours_between(midnights(covered.first_day, covered.last_day, zone))
    return replace(report, days=tuple((covered.first_day + timedelta(days=n), hours) for n, hours in enumerate(days)))


def trend_period(period: Period, as_of: datetime, plant: PlantSpec) -> Period:
    return period.twelve_months(as_of.astimezone(plant.zone).date())


def trend_months(record: MachineRecord, period: Period) -> tuple[Figures, ...]:
    months, plain = trend_period(period, record.as_of, record.plant).months(), ReportOptions(depth=Depth.INDICATORS)
    return tuple(period_figures(record, month, plain) for month in months)


def _lookback(record: MachineRecord, period: Period, options: ReportOptions, basis: CostBasis | None) -> Lookback:
    (sums,), zone = app_modules("report_sums"), record.plant.zone
    year = period.at_least_a_year(record.as_of.astimezone(zone).date())
    trend = trend_period(period, record.as_of, record.plant)
    return Lookback(
        months=trend_months(record, period),
        costs=machine_costs(basis, _repair_hours(record, trend)) if basis else None,
        safe_interval=_statistics(record, *year.bounds(zone), options).safe_interval,
        before=period_figures(record, period.previous(), replace(options, depth=Depth.INDICATORS)),
        compared=(sums.period_sums(record, period.previous()), sums.period_sums(record, period)),
    )


def _repair_hours(record: MachineRecord, period: Period) -> dict[Period, float]:
    months, edges = _months_with_edges(period, record.plant.zone)
    hours = np.diff(record.ledger.downtime[Kind.REPAIR].before(edges)) / HOUR
    return dict(zip(months, hours.tolist(), strict=True))


@lru_cache(maxsize=8)
def _months_with_edges(period: Period, zone: tzinfo) -> tuple[list[Period], Instants]:
    """The same for each machine of a report."""
    months = period.months()
    return months, np.array([*(midnight(month.first_day, zone) for month in months), period.bounds(zone)[1]])


def group_figures(period: Period, parts: Iterable[Figures], confidence: float) -> Figures:
    totals = Totals.total(part.totals for part in parts)
    return Figures(period, totals, indicators(totals, confidence))


def assemble(
    plant: PlantSpec,
    machine_reports: Iterable[MachineReport],
    period: Period,
    as_of: datetime,
    options: ReportOptions,
    notes: Sequence[str] = (),
) -> Report:
    machines = tuple(sorted(machine_reports, key=lambda report: natural_order(report.machine.code)))
    by_month = zip(*(machine.months for machine in machines), strict=True)
    return Report(
        site=plant.name,
        timezone=plant.timezone,
        currency=plant.currency,
        repair_clock_time=plant.repair_clock_time,
        period=period,
        as_of=as_of.astimezone(plant.zone),
        coverage=options.coverage,
        confidence=options.confidence,
        machines=machines,
        total=group_figures(period, (machine.figures for machine in machines), options.confidence),
        months=tuple(group_figures(parts[0].period, parts, options.confidence) for parts in by_month),
        by_reason=losses.merged_losses(loss for machine in machines for loss in machine.by_reason),
        by_component=losses.merged_losses(loss for machine in machines for loss in machine.by_component),
        by_shift=losses.merged_shifts(shift for machine in machines for shift in machine.by_shift),
        notes=tuple(notes),
        brief=options.brief,
    )
