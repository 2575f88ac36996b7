"""The report: one frozen object, which every page, file and mail is rendered from."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import TYPE_CHECKING

from cmms.plant.spec import MachineSpec
from cmms.reports.costs.charges import MachineCosts
from cmms.reports.origins import Origins
from cmms.reports.periods import Period
from reliability.indicators import Indicators, Totals
from reliability.ledger import Hours
from reliability.safe_interval import SafeInterval
from reliability.samples import Sample

if TYPE_CHECKING:
    from cmms.reports.advice.result import MachineAdvice
    from reliability.repairable.change import PeriodSums


@dataclass(frozen=True)
class Statistics:
    time_between_failures: Sample
    repair_times: Sample
    safe_interval: SafeInterval | None
    times_withheld: bool = False
    """The log's clock times are made up, so the first sample is left empty."""
    run_origins: Origins | None = field(default=None, compare=False)
    """The failure that ended each run."""
    repair_origins: Origins | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Figures:
    period: Period
    totals: Totals
    indicators: Indicators
    statistics: Statistics | None = None
    """None for a group of machines, and where the report's depth leaves them out."""

    @property
    def hours(self) -> Hours:
        return self.totals.hours


@dataclass(frozen=True)
class Loss:
    """The hours lost to one reason or component in one category. An empty name: none was given."""

    name: str
    category: str
    hours: float
    count: int
    """Failures for repairs and tool failures, otherwise stops."""
    routine: bool = False
    """The calendar's routine maintenance, which has no log entry."""


@dataclass(frozen=True)
class ShiftTotals:
    name: str
    hours: Hours
    failures: int


@dataclass(frozen=True)
class Lookback:
    """What a brief report sets a machine's period against."""

    months: tuple[Figures, ...]
    """Those of `Period.twelve_months`, as are the costs."""
    costs: MachineCosts | None
    safe_interval: SafeInterval | None
    """Of `Period.at_least_a_year`, since a month seldom has failures enough."""
    before: Figures
    compared: tuple[PeriodSums, PeriodSums]
    """The period before, and this one."""


@dataclass(frozen=True)
class WorkDone:
    orders: int = 0
    """Finished in the period."""
    preventive: int = 0
    planned_due: int = 0
    planned_on_time: int = 0
    open: int = 0
    """At the period's end."""
    overdue: int = 0
    largest: tuple[tuple[str, str, float], ...] = ()
    """A machine's code, the order's title and its labour hours."""


@dataclass(frozen=True)
class MachineReport:
    machine: MachineSpec
    covered: Period | None
    """The days of the period that lie in the machine's record."""
    around_the_clock: bool
    figures: Figures
    advice: MachineAdvice | None = None
    """From all history up to the period's end. None where the report's depth leaves it out."""
    months: tuple[Figures, ...] = ()
    """Empty where the period lies in one month."""
    days: tuple[tuple[date, Hours], ...] = ()
    by_reason: tuple[Loss, ...] = ()
    """Largest first, as is `by_component`."""
    by_component: tuple[Loss, ...] = ()
    by_shift: tuple[ShiftTotals, ...] = ()
    warnings: tuple[str, ...] = ()
    costs: MachineCosts | None = None
    lookback: Lookback | None = None
    """Only in a brief report."""


@dataclass(frozen=True)
class Report:
    site: str
    timezone: str
    currency: str
    repair_clock_time: bool
    period: Period
    as_of: datetime
    """In the site's zone."""
    coverage: float
    confidence: float
    machines: tuple[MachineReport, ...]
    total: Figures
    """All the report's machines together, as are `months`, `by_reason`, `by_component` and `by_shift`."""
    months: tuple[Figures, ...]
    by_reason: tuple[Loss, ...]
    by_component: tuple[Loss, ...]
    by_shift: tuple[ShiftTotals, ...]
    notes: tuple[str, ...]
    """Warnings about no single machine, such as those of reading a file."""
    questions: tuple[str, ...] = ()
    """What the reader of a file had to guess. Every figure depends on these, so they come before all else."""
    brief: bool = False
    work: WorkDone | None = None
    """Only in a brief report on the stored log."""

    @property
    def costs(self) -> list[MachineCosts]:
        return [machine.costs for machine in self.machines if machine.costs]

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.questions, *self.other_warnings)

    @property
    def other_warnings(self) -> tuple[str, ...]:
        return (*self.notes, *(warning for machine in self.machines for warning in machine.warnings))
