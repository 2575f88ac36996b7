"""What really changed between two periods, as opposed to what chance alone would show."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from reliability._checks import Floats, check_count, check_positive, tail_risk
from reliability.errors import InvalidInputError
from reliability.results import Limits

__all__ = ["PeriodChanges", "PeriodSums", "RateChange", "compare_periods", "compare_rates"]

_Direction = Literal["up", "down"] | None
_FEWEST_REPAIRS = 3


@dataclass(frozen=True)
class RateChange:
    """The later rate over the earlier one. ``direction`` is None where chance explains the difference."""

    ratio: Limits
    p_value: float
    direction: Literal["up", "down"] | None


def compare_rates(
    failures_before: int, hours_before: float, failures_after: int, hours_after: float, *, confidence: float = 0.95
) -> RateChange:
    """The exact test of two Poisson rates: given the total, the later count is binomial with its share of the hours.

    The p-value doubles the smaller tail, so it agrees with the Clopper-Pearson limits of the ratio.

    >>> compare_rates(30, 1000, 10, 1000).direction
    'down'
    """
    check_count(failures_before=failures_before, failures_after=failures_after)
    check_positive(hours_before=hours_before, hours_after=hours_after)
    risk, before, after = tail_risk(confidence), failures_before, failures_after
    as_many, as_few = map(float, _tails(*np.array([before, after, hours_before, hours_after], dtype=np.float64)))

    def ratio(share_of_failures: float) -> float:
        return share_of_failures / (1 - share_of_failures) * hours_before / hours_after

    limits = Limits(
        estimate=after / before * hours_before / hours_after if before else None,
        lower=ratio(float(special.betaincinv(after, before + 1, risk))) if after else 0.0,
        upper=ratio(float(special.betaincinv(after + 1, before, 1 - risk))) if before else None,
        confidence=confidence,
        method="conditional binomial, exact",
    )
    p_value = min(1.0, 2 * min(as_many, as_few))
    return RateChange(limits, p_value, "up" if as_many < risk else "down" if as_few < risk else None)


class PeriodSums(NamedTuple):
    """One machine in one period. Times are hours, and squares are summed failure by failure."""

    operating: float
    failures: int
    downtime: float = 0
    downtime_squares: float = 0
    repairs: int = 0
    """The failures whose repair time is known."""
    repair_time: float = 0
    repair_squares: float = 0


@dataclass(frozen=True)
class PeriodChanges:
    """None: within chance, or too little data to tell. MTBF moves against the failure rate."""

    failure_rate: _Direction = None
    repair_time: _Direction = None
    availability: _Direction = None

    def __bool__(self) -> bool:
        return any((self.failure_rate, self.repair_time, self.availability))


def compare_periods(
    before: Sequence[PeriodSums], after: Sequence[PeriodSums], *, confidence: float = 0.95
) -> list[PeriodChanges]:
    """Three two-sided tests for each machine.

    - Failure rate: the exact test of `compare_rates`.
    - Availability: the same test on downtime, counted in units of Σd² / Σd, d being each failure's downtime.
    - Repair time: t = ln(m₂ / m₁) / (v·√(1/n₁ + 1/n₂)) with n₁ + n₂ - 2 degrees of freedom, m being the means and v
      the coefficient of variation of both periods together. Each period needs three repairs.

    Among many machines some always pass a test, so the Benjamini-Hochberg rule keeps the expected share of false
    findings in each figure at 1 - confidence.

    >>> compare_periods([PeriodSums(1000, 30)], [PeriodSums(1000, 10)])
    [PeriodChanges(failure_rate='down', repair_time=None, availability=None)]
    """
    level = tail_risk(confidence, sides=1)
    if len(before) != len(after):
        raise InvalidInputError(f"before has {len(before)} machines and after has {len(after)}; they must be the same")
    earlier, later = _Columns(before), _Columns(after)
    with np.errstate(all="ignore"):
        tests = [test(earlier, later) for test in (_failure_rate, _repair_time, _availability)]
    return [PeriodChanges(*found) for found in zip(*(_directions(*test, level) for test in tests), strict=True)]


class _Columns:
    def __init__(self, machines: Sequence[PeriodSums]) -> None:
        columns = np.array(machines, dtype=np.float64).reshape(-1, len(PeriodSums._fields)).T
        if not (np.isfinite(columns) & (columns >= 0)).all():
            raise InvalidInputError("the sums of a period must be finite numbers, not below 0")
        self.operating, self.failures, self.downtime, self.downtime_squares = columns[:4]
        self.repairs, self.repair_time, self.repair_squares = columns[4:]


def _failure_rate(before: _Columns, after: _Columns) -> tuple[Floats, Floats]:
    """The test of `compare_rates`."""
    return _tails(before.failures, after.failures, before.operating, after.operating)


def _availability(before: _Columns, after: _Columns) -> tuple[Floats, Floats]:
    """The same test of downtime per operating hour, counted in failures of the size that has the same variance.

    So one long breakdown weighs as the single event that it is.
    """
    size = (before.downtime_squares + after.downtime_squares) / (before.downtime + after.downtime)
    more, less = _tails(before.downtime / size, after.downtime / size, before.operating, after.operating)
    return less, more


def _tails(before: Floats, after: Floats, hours_before: Floats, hours_after: Floats) -> tuple[Floats, Floats]:
    """The chances of as many and of as few later events, if each falls in a period by its share of the hours."""
    share = np.where((hours_before > 0) & (hours_after > 0), hours_after / (hours_before + hours_after), np.nan)
    as_many = np.where(after > 0, special.betainc(after, before + 1, share), 1 + 0 * share)
    as_few = np.where(before > 0, special.betainc(before, after + 1, 1 - share), 1 + 0 * share)
    return as_many, as_few


def _repair_time(before: _Columns, after: _Columns) -> tuple[Floats, Floats]:
    """Student's t on the logarithm of the ratio of the means, with the spread of both periods taken together.

    Repair times are skewed, and that spread grows with an outlier as fast as the difference does.
    """
    count = before.repairs + after.repairs
    mean = (before.repair_time + after.repair_time) / count
    variation = ((before.repair_squares + after.repair_squares) / mean**2 - count) / (count - 1)
    ratio = (after.repair_time / after.repairs) / (before.repair_time / before.repairs)
    t = np.log(ratio) / np.sqrt(variation * (1 / before.repairs + 1 / after.repairs))
    t = np.where((np.minimum(before.repairs, after.repairs) >= _FEWEST_REPAIRS) & (variation > 1e-9), t, np.nan)
    return special.stdtr(count - 2, -t), special.stdtr(count - 2, t)


def _directions(up: Floats, down: Floats, level: float) -> list[_Direction]:
    """From the one-sided p-values, which are NaN where there is nothing to test."""
    p = 2 * np.minimum(up, down)
    ranked = np.sort(p[~np.isnan(p)])
    passing = ranked[ranked < level * np.arange(1, ranked.size + 1) / max(ranked.size, 1)]
    found = p <= (passing[-1] if passing.size else -1)
    return [("up" if rose else "down") if real else None for real, rose in zip(found, up < down, strict=True)]
