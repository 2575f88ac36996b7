"""A posterior thinned to equally probable models, and what any interval would cost under each."""

import math

import numpy as np

from reliability._checks import Floats
from reliability.policy._grid import ACCOUNT, LOG_AGES, STEP, UNIT, Account
from reliability.policy._posterior import Posterior
from reliability.policy._rates import event_rates, least_costs, unmaintained_rates
from reliability.policy.history import IntervalCounting

_MODELS = 600


class Models:
    """The models at equal steps of the cumulative probability. Results have a row for each."""

    def __init__(self, posterior: Posterior, rows: slice) -> None:
        cumulative = np.cumsum(posterior.weights[rows])
        cells = np.searchsorted(cumulative, cumulative[-1] * (np.arange(_MODELS) + 0.5) / _MODELS)
        self.rows, self._columns = np.divmod(cells, posterior.scales.size)
        self.rows += rows.start or 0
        self._first = posterior.scales.first
        self._scales = np.exp(self._first + STEP * self._columns)
        self.ageing = ACCOUNT[self.rows] == Account.AGEING
        self.unmaintained: Floats = self._at(unmaintained_rates(), posterior.longest_cycle)
        """Failures per unit of time with repairs alone; for an ageing model, at the greatest age reached."""

    def rates(self, counting: IntervalCounting, interval: float) -> tuple[Floats, Floats]:
        """Maintenances and failures per unit of time."""
        maintenances, failures = event_rates(counting)
        return self._at(maintenances, interval), self._at(failures, interval)

    def intervals(self, longest: float, count: int, stride: int) -> Floats:
        """On the lattice, up to ``longest``."""
        places = math.floor((math.log(longest) - self._first) / STEP + 1e-6) - stride * np.arange(count)[::-1]
        return np.exp(self._first + STEP * places)

    def sweep(self, counting: IntervalCounting, intervals: Floats) -> tuple[Floats, Floats]:
        """The two `rates`, with a column for each of these `intervals`."""
        places = np.rint((np.log(intervals) - self._first) / STEP).astype(np.intp)
        ages = np.clip(places + UNIT - self._columns[:, None], 0, LOG_AGES.size - 1)
        cells = ages + LOG_AGES.size * self.rows[:, None]
        maintenances, failures = (table.take(cells) / self._scales[:, None] for table in event_rates(counting))
        return maintenances, failures

    def least_costs(self, counting: IntervalCounting, ratio: float) -> Floats:
        """In maintenances per unit of time."""
        least: Floats = least_costs(counting, ratio)[self.rows] / self._scales
        return least

    def _at(self, table: Floats, time: float) -> Floats:
        place = np.clip((math.log(time) - self._first) / STEP + UNIT - self._columns, 0, LOG_AGES.size - 1.001)
        below = place.astype(np.intp)
        share = place - below
        # Rates are close to powers of the time, so they are interpolated in logarithms.
        rates: Floats = table[self.rows, below] ** (1 - share) * table[self.rows, below + 1] ** share / self._scales
        return rates
