"""The one rule: take the interval of least expected regret, and change the present practice only for a sound gain."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliability._checks import Flags, Floats
from reliability.policy._diagnosis import TAILS, Diagnosis
from reliability.policy._grid import AGEING, RENEWING
from reliability.policy._models import Models
from reliability.policy._options import EventCosts, Options, Prices
from reliability.policy._posterior import Posterior
from reliability.policy.findings import MINIMUM_FAILURES, Action, Finding, PlanChange
from reliability.policy.history import IntervalCounting, Practice
from reliability.policy.summary import LifeSummary

SURE = 0.9  # the probability at which wear-out counts as shown, or a saving as ruled out
WORTHWHILE_SAVING = 0.05  # as a share of the cost of running to failure

_LEAST_GAIN = 0.03
_PROBABLE = 0.7
_PROBABLE_ON_FEW, _FEW_FAILURES = 0.93, 6  # a plan that holds failures down is not given up lightly
_LEAST_LENGTHENING = 1.2  # a smaller step would show nothing in a trial
_AGEING_RULED_OUT = 0.05
# Failures, and the probability needed with so many. A short run of chance failures often looks regular, or rising.
_WEAR_SHOWN = (3, 10, 20, 40), (0.87, 0.78, 0.73, 0.5)
_AGEING_SHOWN = (7, 24), (0.8, 0.3)
_REACH = 2.0  # intervals go up to this many times the longest life seen


@dataclass(frozen=True, eq=False)
class Decision:
    """``before`` and ``after`` are the cost rates between which the saving lies, one for each model."""

    finding: Finding
    change: PlanChange | None = None
    practice: Practice | None = None
    before: Floats | None = None
    after: Floats | None = None
    at_limit: bool = False

    @property
    def saving(self) -> float | None:
        return None if self.before is None or self.after is None else float(1 - self.after.sum() / self.before.sum())


class Rule:
    """All that does not depend on the costs is worked out once, so that other costs are decided quickly."""

    def __init__(self, summary: LifeSummary, posterior: Posterior, present: Practice | None) -> None:
        self._summary, self._posterior, self._present = summary, posterior, present
        self._failures = summary.failures + posterior.borrowed_failures
        self.diagnosis = Diagnosis(summary, posterior)
        self._ageing = bool(self.diagnosis.ageing > np.interp(summary.failures, *_AGEING_SHOWN))
        self._wearing = bool(self.diagnosis.wear_out >= np.interp(self._failures, *_WEAR_SHOWN))
        self.counting = (
            IntervalCounting.FIXED if self._ageing else present.counting if present else IntervalCounting.RENEWAL
        )
        self.options = self._options(slice(None) if self.counting is IntervalCounting.FIXED else RENEWING)

    def decide(self, costs: EventCosts) -> Decision:
        present = self._present
        prices = self.options.priced(costs)
        # To miss ageing costs far more than to suspect it wrongly, so once shown it is planned for as a fact.
        guide = self._if_ageing.priced(costs) if self._ageing else prices
        without_task = self._without_task(costs, prices)
        ruled_out = without_task.action is Action.RUN_TO_FAILURE

        def keep(finding: Finding) -> Decision:
            return Decision(finding, PlanChange.KEEP, present, prices.unmaintained, prices.present)

        if ruled_out and present is None:
            return Decision(without_task)
        if ruled_out and present and not present.required:
            return Decision(without_task, PlanChange.DROP, None, prices.present, prices.unmaintained)
        if not ruled_out and (sound := self._sound(prices, guide)).any():
            interval = guide.least_regret(sound)
            change = self._change_to(interval)
            if present and present.required and change is PlanChange.LENGTHEN:
                return keep(Finding.REQUIRED)
            finding = Finding.MAINTAINED_TOO_OFTEN if change is PlanChange.LENGTHEN else Finding.WEAR_OUT
            finding = Finding.AGEING if self._ageing else finding
            practice, at_limit = Practice(interval, self.counting), bool(interval == self.options.intervals[-1])
            return Decision(finding, change, practice, prices.present, prices.at(interval), at_limit)
        pays = np.mean(guide.present < guide.unmaintained) >= _PROBABLE
        if present and pays and prices.present.sum() < prices.unmaintained.sum():
            return keep(Finding.NO_BETTER_INTERVAL)
        return keep(Finding.REQUIRED) if present and present.required else Decision(without_task)

    @cached_property
    def _if_ageing(self) -> Options:
        return self._options(AGEING)

    def _options(self, rows: slice) -> Options:
        posterior = self._posterior
        longest = posterior.longest_life if self.counting is IntervalCounting.RENEWAL else posterior.longest_cycle
        longest *= _REACH
        if self._ageing:
            longest = min(longest, max(self._summary.hours, posterior.longest_cycle))
        models = Models(posterior, rows)
        return Options(models, self.counting, longest, self._present, self._summary._mean_cycle, self._ageing)

    def _change_to(self, interval: float) -> PlanChange:
        if self._present is None or self._present.counting is not self.counting:
            return PlanChange.OVERHAUL if self._ageing else PlanChange.FIRST_PLAN
        return PlanChange.LENGTHEN if interval > self._present.interval else PlanChange.SHORTEN

    def _sound(self, prices: Prices, guide: Prices) -> Flags:
        """Which intervals are worth changing to. Where the best is too bold, a shorter step may still be."""
        present = self._present
        sound: Flags = (guide.chances >= _PROBABLE) & (prices.gains >= _LEAST_GAIN)
        sound &= prices.swept.sum(axis=0) < prices.present.sum()
        if present is None or present.counting is not self.counting:
            return sound & (self._ageing or self._wearing)
        may_lengthen = self.options.intervals >= _LEAST_LENGTHENING * present.interval
        if self._failures < _FEW_FAILURES:
            may_lengthen &= guide.chances >= _PROBABLE_ON_FEW
        if self.counting is IntervalCounting.FIXED and self.diagnosis.ageing >= _AGEING_RULED_OUT:
            may_lengthen &= self._if_ageing.priced(prices.costs).chances >= SURE
        return sound & (may_lengthen | (self.options.intervals < present.interval))

    def _without_task(self, costs: EventCosts, prices: Prices) -> Finding:
        """Why to repair on failure, or else what stands in the way of saying so."""
        diagnosis = self.diagnosis
        saving_ruled_out = np.mean(prices.least > (1 - WORTHWHILE_SAVING) * prices.unmaintained) >= SURE
        saving_ruled_out &= prices.present.sum() >= prices.unmaintained.sum()  # dropping a plan must not cost more
        if self._failures < MINIMUM_FAILURES:
            return Finding.TOO_FEW_FAILURES
        if self._summary.worsening or diagnosis.ageing >= SURE:
            return Finding.WORSENING
        if self._ageing or (saving_ruled_out and diagnosis.ageing >= _AGEING_RULED_OUT):
            return Finding.AGEING_UNCERTAIN
        if not diagnosis.model_fits:
            return Finding.NO_MODEL_FITS
        if not saving_ruled_out:
            return Finding.SAVING_UNCERTAIN if diagnosis.wear_out >= SURE else Finding.WEAR_OUT_UNCERTAIN
        if costs.failure <= costs.maintenance:
            return Finding.MAINTENANCE_NOT_CHEAPER
        # A direction is named only where it is 95% probable; short of that, chance is the plainer account.
        if diagnosis.wear_out > TAILS[1]:
            return Finding.SAVING_TOO_SMALL
        return Finding.EARLY_FAILURES if diagnosis.falling_risk > TAILS[1] else Finding.RANDOM_FAILURES
