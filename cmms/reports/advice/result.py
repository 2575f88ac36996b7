"""The frozen advice that a report carries."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal

from cmms.reports.advice.costs import Costs
from cmms.reports.advice.lives import Subject
from cmms.reports.advice.plans import RenewingPlan
from cmms.reports.origins import Origins
from reliability.policy import Action, Advice, EarlyRepeats, Finding, IntervalCounting, PlanChange
from reliability.results import Limits

_CLEAR_TREND = 0.01

# Findings of the application, beside those of `reliability.policy`.
ESTIMATED_TIMES = "estimated_times"
RETIRED = "retired"
COVERED = "covered"
"""Other maintenance of the machine already does what this subject's own task would."""


@dataclass(frozen=True)
class FailureTrend:
    """The Lewis-Robinson test, and the count of failures against operating hours (thinned to draw)."""

    direction: Literal["worsening", "improving"] | None
    p_value: float | None
    hours: tuple[float, ...]
    counts: tuple[int, ...]
    total_hours: float
    origins: Origins = field(compare=False)

    @property
    def is_clear(self) -> bool:
        """One steady machine in twenty has a `direction` by chance, so a sentence needs more to state it as a fact."""
        return self.p_value is not None and self.p_value < _CLEAR_TREND

    @property
    def clearly_worsening(self) -> bool:
        return self.direction == "worsening" and self.is_clear


@dataclass(frozen=True)
class FailureForecast:
    """Failures expected in a calendar month, at the rate since a day."""

    month: date
    failures: Limits
    operating_hours: float
    rate_since: date


@dataclass(frozen=True)
class LifeFit:
    """The most likely Weibull model, its test of fit, and the failures' median ranks (thinned to draw)."""

    shape: float
    scale: float
    fit_p_value: float | None
    hours: tuple[float, ...]
    shares_failed: tuple[float, ...]
    origins: Origins = field(compare=False)


@dataclass(frozen=True)
class FailedAgain:
    """A repair that held for only so many operating hours."""

    start: datetime
    cause: str
    hours: float
    stop_id: int | None


@dataclass(frozen=True)
class RepeatedRepairs:
    found: EarlyRepeats
    latest: tuple[FailedAgain, ...]


@dataclass(frozen=True)
class Task:
    """What to maintain, how often, when next, and what that saves."""

    subject: Subject
    costs: Costs
    policy: Advice
    every_hours: float
    counting: IntervalCounting
    change: PlanChange
    plan: RenewingPlan | None
    """The one that it keeps or changes."""
    age_hours: float | None
    """Operating time since the interval last began."""
    due: date | None
    overdue: bool
    saving_per_year: Limits | None
    """In the unit of the costs."""

    @property
    def has_own_practice(self) -> bool:
        return self.change in (PlanChange.KEEP, PlanChange.SHORTEN, PlanChange.LENGTHEN)

    @property
    def present_hours(self) -> float | None:
        return self.policy.present.interval if self.policy.present and self.has_own_practice else None

    @property
    def is_overhaul(self) -> bool:
        return self.policy.finding is Finding.AGEING

    @property
    def saving_share(self) -> Limits | None:
        """A plan that is kept only because it is required has no saving to state."""
        return None if self.policy.finding is Finding.REQUIRED else self.policy.saving

    @property
    def saving_rate(self) -> float:
        return (self.saving_share and self.policy.saving_rate and self.policy.saving_rate.estimate) or 0.0


@dataclass(frozen=True)
class MachineAdvice:
    """Where there are tasks, `costs`, `policy`, `plan` and `life` are those of the first."""

    subject: Subject
    costs: Costs
    policy: Advice | None
    tasks: tuple[Task, ...] = ()
    """Largest saving first. Those of the whole machine can be about its components."""
    withheld: str = ""
    """One of the findings above, where there is no advice."""
    plan: RenewingPlan | None = None
    renewed_hours_ago: float | None = None
    utilisation: float = 1.0
    yearly_hours: float = 0.0
    life: LifeFit | None = None
    trend: FailureTrend | None = None
    forecast: FailureForecast | None = None
    repeats: RepeatedRepairs | None = None
    names_components: bool = False
    suspect: Subject | None = None
    """A component that may wear, and so stands in the way of "repair on failure"."""
    silent_since: date | None = None
    gap: tuple[date, date] | None = None
    """A silence that has ended, and so counts as running."""
    dropped: "tuple[MachineAdvice, ...]" = ()
    """Beside the headline, the subjects whose present maintenance shows no gain."""
    also: tuple[Task, ...] = ()
    """The tools and reasons on which maintenance pays most, where they were asked for."""

    @property
    def lead(self) -> Task | None:
        return self.tasks[0] if self.tasks else None

    @property
    def action(self) -> str:
        return (self.policy.action if self.policy and not self.withheld else Action.COLLECT_DATA).value

    @property
    def finding(self) -> str:
        return self.policy.finding.value if self.policy and not self.withheld else self.withheld

    @property
    def change(self) -> PlanChange | None:
        return self.lead.change if self.lead else self.policy.change if self.policy and not self.withheld else None

    @property
    def calls_for_change(self) -> bool:
        dropping = self.change is PlanChange.DROP or bool(self.dropped)
        return dropping or any(task.change is not PlanChange.KEEP for task in self.tasks)

    @property
    def interval_hours(self) -> float | None:
        return self.lead.every_hours if self.lead else None

    @property
    def due(self) -> date | None:
        return self.lead.due if self.lead else None

    @property
    def overdue(self) -> bool:
        return self.lead is not None and self.lead.overdue

    @property
    def age_hours(self) -> float | None:
        return self.lead.age_hours if self.lead else self.renewed_hours_ago

    @property
    def saving_per_year(self) -> Limits | None:
        return self.lead.saving_per_year if self.lead else None

    @property
    def completed_lives(self) -> int | None:
        """The borrowed ones included."""
        return self.policy.failures + self.policy.borrowed_failures if self.policy else None

    @property
    def borrowed_from(self) -> tuple[str, ...]:
        policies = [task.policy for task in self.tasks] or filter(None, [self.policy])
        return tuple(dict.fromkeys(code for policy in policies for code in policy.borrowed_from))
