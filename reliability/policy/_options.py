"""The plant's choices, and what each would cost under each probable model."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliability._checks import Flags, Floats
from reliability.policy._models import Models
from reliability.policy.history import IntervalCounting, Practice

_INTERVALS, _STRIDE = 80, 2


@dataclass(frozen=True, slots=True)
class EventCosts:
    maintenance: float
    failure: float
    overhaul: float


class Options:
    """Intervals up to ``longest`` in one counting, beside the present practice. With ``overhauls``, that is the job."""

    def __init__(
        self,
        models: Models,
        counting: IntervalCounting,
        longest: float,
        present: Practice | None,
        mean_cycle: float,
        overhauls: bool,
    ) -> None:
        self.models, self.counting, self.overhauls = models, counting, overhauls
        self.intervals = models.intervals(longest, _INTERVALS, _STRIDE)
        self.same_job = present is not None and present.counting is counting
        # A required plan goes on beside an overhaul, unless the overhaul comes first.
        self.kept_beyond = present.interval if present and present.required and not self.same_job else math.inf
        if present is None:
            self.present_rates = np.array([np.zeros_like(models.unmaintained), models.unmaintained])
        elif self.same_job:
            self.present_rates = np.array(models.rates(counting, present.interval))
        else:  # each repair puts this maintenance off, so an ageing machine gets it only as often as the log shows
            logged = models.rates(IntervalCounting.FIXED, max(mean_cycle, present.interval))
            self.present_rates = np.where(models.ageing, logged, models.rates(present.counting, present.interval))

    @cached_property
    def rates(self) -> tuple[Floats, Floats]:
        """Maintenances and failures, with a column for each interval. Where no plan can pay, nobody asks."""
        return self.models.sweep(self.counting, self.intervals)

    def priced(self, costs: EventCosts) -> "Prices":
        return Prices(self, costs)


class Prices:
    """Costs per unit of time, one for each model. ``least`` is that of the model's own best interval."""

    def __init__(self, options: Options, costs: EventCosts) -> None:
        self._options, self.costs = options, costs
        self._job = costs.overhaul if options.overhauls else costs.maintenance
        maintenances, failures = options.present_rates
        self._plan = (self._job if options.same_job else costs.maintenance) * maintenances
        self.present: Floats = self._plan + costs.failure * failures
        self.unmaintained: Floats = costs.failure * options.models.unmaintained
        self.least: Floats = self._job * options.models.least_costs(options.counting, costs.failure / self._job)

    def at(self, interval: float) -> Floats:
        maintenances, failures = self._options.models.rates(self._options.counting, interval)
        kept = self._plan * (interval > self._options.kept_beyond)
        rates: Floats = self._job * maintenances + self.costs.failure * failures + kept
        return rates

    @cached_property
    def swept(self) -> Floats:
        """With a column for each of the options' intervals."""
        options = self._options
        maintenances, failures = options.rates
        rates: Floats = self._job * maintenances + self.costs.failure * failures
        rates[:, options.intervals > options.kept_beyond] += self._plan[:, None]
        return rates

    @cached_property
    def gains(self) -> Floats:
        """The share by which each interval lowers the expected cost over the least, and so the regret."""
        gains: Floats = 1 - (1 / self.least) @ self.swept / (self.present / self.least).sum()
        return gains

    @cached_property
    def chances(self) -> Floats:
        """The probability that each interval costs less than the present practice."""
        chances: Floats = np.count_nonzero(self.swept < self.present[:, None], axis=0) / self.present.size
        return chances

    def least_regret(self, allowed: Flags) -> float:
        """The best of the allowed intervals; between two allowed neighbours, refined by a parabola."""
        intervals, best = self._options.intervals, int(np.where(allowed, self.gains, -np.inf).argmax())
        if not 0 < best < allowed.size - 1 or not allowed[best - 1 : best + 2].all():
            return float(intervals[best])
        before, at, after = self.gains[best - 1 : best + 2].tolist()
        bend = before - 2 * at + after
        shift = (before - after) / (2 * bend) if bend else 0.0
        return float(intervals[best]) * math.pow(intervals[1] / intervals[0], shift)
