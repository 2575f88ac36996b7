"""Whether a failure rate differs between two periods."""

from dataclasses import dataclass
from typing import Literal

from scipy import special

from reliability._checks import check_count, check_positive, tail_risk
from reliability.results import Limits

__all__ = ["RateChange", "compare_rates"]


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
    share = hours_after / (hours_before + hours_after)
    as_many = float(special.betainc(after, before + 1, share)) if after else 1.0
    as_few = float(special.betaincc(after + 1, before, share)) if before else 1.0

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
