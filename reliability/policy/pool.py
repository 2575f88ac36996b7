"""Machines of one type learn from each other, as far as their lives bear out that they are alike."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from reliability._checks import Floats
from reliability.errors import InvalidInputError
from reliability.policy._grid import SHAPE, STEP, row_prior
from reliability.policy._posterior import (
    Posterior,
    Scales,
    judged_alone,
    likelihood,
    own_prior,
    typical_log_life,
    weight_of,
)
from reliability.policy.history import LifeHistory
from reliability.policy.summary import LifeSummary, condense

__all__ = ["TypePool"]

_DEVIATIONS = np.array([0.03, 0.1, 0.2, 0.35, 0.5, 0.8])  # of the machines' ln scales, equally probable
_ODD = 0.03  # the prior probability that a machine is unlike its type
_NEGLIGIBLE = 25.0  # log probability below the likeliest row
_IMPROBABLE = 1e-9

Singles = NDArray[np.float32]


class TypePool:
    """The shared evidence of the named machines of one type, or of one component on each. Pass it to :func:`advise`.

    They share an account and a shape, and their ln scales are normal about a common mean. Any one of them may
    instead be unlike the rest; it then neither lends nor borrows. Build it once for all the machines. It can be
    pickled. A history that is not in it is advised as one more machine of the type.

    >>> lives = {"A": [410, 640, 810], "B": [520, 700], "C": [580, 760, 900]}
    >>> TypePool({name: LifeHistory.from_times(times) for name, times in lives.items()}).failures
    8
    """

    def __init__(self, machines: Mapping[str, LifeHistory | LifeSummary]) -> None:
        every = {
            name: condense(own, ordered=True) if isinstance(own, LifeHistory) else own for name, own in machines.items()
        }
        if len({summary.component for summary in every.values()}) > 1:
            raise InvalidInputError("a pool holds either whole machines or components, not both")
        members = {name: summary for name, summary in every.items() if summary.hours}
        self.machines = tuple(members)
        """Those that have run."""
        self.failures = sum(summary.failures for summary in members.values())
        self._keys = tuple(summary._key for summary in members.values())
        if not members:
            return
        summaries = list(members.values())
        self._component = summaries[0].component
        self._scales = Scales.around(summaries)
        self._longest_life = max(summary._longest_life for summary in summaries)
        self._longest_cycle = max(summary._longest_cycle for summary in summaries)
        self._log_mean_life = float(np.mean([typical_log_life(summary) for summary in summaries]))
        self._weight = weight_of(round(sum(s.failures * weight_of(s.failures) for s in summaries)))
        evidence = np.zeros((SHAPE.size, _DEVIATIONS.size * self._scales.size))
        odds = [self._odds(summary)[0] for summary in summaries]
        for own in odds:
            rows, support = self._log_support(own)
            evidence[rows] += support
        evidence = self._weight * (evidence - evidence.max())
        # Leaving one machine out can revive a row by no more than that machine spoke against it.
        self._rows = np.flatnonzero((evidence.max(axis=1) > -_NEGLIGIBLE) & (row_prior(self._component) > 0))
        self._evidence = evidence[self._rows].astype(np.float32)
        types = self._types(self._evidence)
        rows, columns = (np.flatnonzero(types.max(axis=axis) > _IMPROBABLE) for axis in (1, 0))
        types, spread = types[rows][:, columns], _spread(self._scales.size)[:, columns]
        # The failures of each machine that is more probably like its type than not.
        self._lent = {
            name: summary.failures
            for (name, summary), own in zip(members.items(), odds, strict=True)
            if (types / (1 + _against_odd(own[self._rows[rows]]) @ spread)).sum() < 0.5
        }

    def _posterior(self, summary: LifeSummary) -> Posterior | None:
        """None where neither the machine nor its type has run."""
        member = self._keys.index(summary._key) if summary._key in self._keys else None
        others = tuple(name for n, name in enumerate(self.machines) if n != member and name in self._lent)
        if not others:
            return judged_alone(summary) if summary.hours else None
        if summary.component != self._component:
            raise InvalidInputError("a pool of whole machines cannot advise a component, nor the reverse")
        odds, alone = self._odds(summary)
        evidence = self._evidence.copy()
        if member is not None:  # or its own lives would count twice
            rows, support = self._log_support(odds[self._rows])
            evidence[rows] -= self._weight * support
        weights = np.zeros_like(odds)
        weights[self._rows] = (1 - _ODD) * odds[self._rows] * (self._types(evidence) @ _spread(self._scales.size).T)
        alike = weights.sum() > _ODD
        if summary.hours and not alike:
            return judged_alone(summary)
        weights += _ODD * alone
        return Posterior(
            weights / weights.sum(),
            self._scales,
            max(self._longest_life, summary._longest_life),
            max(self._longest_cycle, summary._longest_cycle),
            sum(self._lent[name] for name in others),
            others,
        )

    def _types(self, evidence: Singles) -> Singles:
        """The probability of each type, from the log evidence for its row and column."""
        types: Singles = np.exp(np.maximum(evidence - evidence.max(), -50))
        types *= row_prior(self._component)[self._rows, None].astype(np.float32)
        types *= np.tile(self._scales.prior(self._log_mean_life), _DEVIATIONS.size).astype(np.float32)
        types /= types.sum()
        types[types < 1e-20] = 0  # keeps their products clear of subnormal numbers, which are slow
        return types

    def _odds(self, summary: LifeSummary) -> tuple[Floats, Floats]:
        """The likelihood of each model over that of the machine judged alone; and its posterior, so judged."""
        if not summary.hours:
            return np.ones((SHAPE.size, self._scales.size)), np.zeros(1)
        each = likelihood(summary, self._scales)
        alone = each * own_prior(summary, self._scales)
        return each / alone.sum(), alone / alone.sum()

    def _log_support(self, odds: Floats) -> tuple[NDArray[np.intp], Singles]:
        """How much better each type (a row, a deviation and a mean) explains a machine than its being odd alone does.

        It comes with the rows for which that is above 0. They are few where the machine has many failures.
        """
        against = _against_odd(odds)
        rows, scales = (np.flatnonzero(against.any(axis=axis)) for axis in (1, 0))
        support = against[rows][:, scales] @ _spread(self._scales.size)[scales]
        support += 1
        return rows, np.log(support, out=support)


def _against_odd(odds: Floats) -> Singles:
    """The odds times the prior odds of being like the type, without those that vanish when added to 1."""
    return np.where(odds > 1e-9, odds * ((1 - _ODD) / _ODD), 0).astype(np.float32)


@lru_cache(maxsize=8)
def _spread(size: int) -> Singles:
    """The probability of each scale (rows) under each deviation and mean (columns)."""
    distance = STEP * np.subtract.outer(np.arange(size), np.arange(size))
    bells = np.hstack([np.exp(-0.5 * (distance / deviation) ** 2) for deviation in _DEVIATIONS])
    return np.where(bells > 1e-12, bells / bells.sum(axis=0), 0).astype(np.float32)
