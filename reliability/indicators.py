"""MTBF, repair times and the three coefficients of a period or a group of machines."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from reliability.ledger import Hours, Ledger
from reliability.rate import mtbf_limits

__all__ = ["Indicators", "Mtbf", "Totals", "indicators", "period_totals"]


@dataclass(frozen=True)
class Totals:
    """All that the indicators need. Totals add up over months and machines; ratios must never be averaged."""

    hours: Hours = field(default_factory=Hours)
    failures: int = 0
    tool_failures: int = 0
    repairs: int = 0
    """The failures that have a repair time. The sums below are over these."""
    repair_time: float = 0.0
    waiting_time: float = 0.0
    restoration_time: float = 0.0

    @classmethod
    def total(cls, parts: Iterable[Totals]) -> Totals:
        listed = list(parts)
        return cls(
            Hours.total(part.hours for part in listed),
            sum(part.failures for part in listed),
            sum(part.tool_failures for part in listed),
            sum(part.repairs for part in listed),
            sum(part.repair_time for part in listed),
            sum(part.waiting_time for part in listed),
            sum(part.restoration_time for part in listed),
        )


@dataclass(frozen=True)
class Mtbf:
    estimate: float | None
    lower: float | None
    upper: float | None


@dataclass(frozen=True)
class Indicators:
    """Times are in hours. Whatever the data cannot give is None."""

    mtbf: Mtbf
    mrt: float | None
    mean_waiting: float | None
    mttr: float | None
    mean_clock_restoration: float | None
    availability: float | None
    technical_utilisation: float | None
    utilisation: float | None


def period_totals(ledger: Ledger, start: int, end: int) -> Totals:
    """A failure counts, with its whole repair time, in the period in which it starts."""
    failures = ledger.failures.starting_in(start, end)
    repaired = ~np.isnan(failures.repair_hours)
    return Totals(
        hours=ledger.hours(start, end),
        failures=len(failures),
        tool_failures=len(ledger.tool_failures.starting_in(start, end)),
        repairs=int(repaired.sum()),
        repair_time=float(failures.repair_hours[repaired].sum()),
        waiting_time=float(failures.waiting_hours[repaired].sum()),
        restoration_time=float(failures.restoration_hours[repaired].sum()),
    )


def _mtbf(operating_hours: float, failures: int, confidence: float) -> Mtbf:
    if not operating_hours:
        return Mtbf(None, None, None)
    limits = mtbf_limits(operating_hours, failures, confidence=confidence)
    return Mtbf(limits.estimate, limits.lower, limits.upper)


def indicators(totals: Totals, confidence: float = 0.95) -> Indicators:
    hours = totals.hours
    return Indicators(
        mtbf=_mtbf(hours.operating, totals.failures, confidence),
        mrt=_ratio(totals.repair_time, totals.repairs),
        mean_waiting=_ratio(totals.waiting_time, totals.repairs),
        mttr=_ratio(totals.repair_time + totals.waiting_time, totals.repairs),
        mean_clock_restoration=_ratio(totals.restoration_time, totals.repairs),
        availability=_ratio(hours.operating, hours.operating + hours.repair),
        technical_utilisation=_ratio(hours.operating, hours.operating + hours.repair + hours.maintenance),
        utilisation=_ratio(hours.operating, hours.required),
    )


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None
