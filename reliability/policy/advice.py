"""Whether preventive maintenance pays, and how often, allowing for how little a few lives can tell."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliability._checks import Floats, check_positive
from reliability._roots import first_integer
from reliability.errors import InvalidInputError
from reliability.policy._diagnosis import CONFIDENCE, TAILS
from reliability.policy._options import EventCosts
from reliability.policy._posterior import judged_alone
from reliability.policy._rule import SURE, WORTHWHILE_SAVING, Decision, Rule
from reliability.policy.findings import (
    FAILURES_FOR_A_PLAN,
    MINIMUM_FAILURES,
    Action,
    Advice,
    Alternative,
    CostCurve,
    Finding,
    PlanChange,
    Trial,
)
from reliability.policy.history import LifeHistory, Practice, as_history
from reliability.policy.pool import TypePool
from reliability.policy.summary import LifeSummary, condense, summarise
from reliability.results import Limits

__all__ = [
    "MINIMUM_FAILURES",
    "SURE",
    "WORTHWHILE_SAVING",
    "Action",
    "Advice",
    "Alternative",
    "CostCurve",
    "Finding",
    "advise",
]

_CURVE_POINTS = 40
_TRIAL_INTERVALS = 5
_CHANCE_FINDS = 0.25  # the doubt about wear-out that a machine's components may have between them


def advise(
    times: ArrayLike | LifeHistory | LifeSummary,
    failed: ArrayLike | None = None,
    *,
    maintenance_cost: float,
    failure_cost: float,
    other_ratios: Sequence[float] = (),
    always_curve: bool = True,
    overhaul_cost: float | None = None,
    present: Practice | None = None,
    pool: TypePool | None = None,
) -> Advice:
    """Advise on renewing at an age, overhauling at fixed periods, or repairing on failure.

    One posterior weighs four accounts of the lives: Weibull or lognormal renewals, early repeats after repairs, and
    ageing that repairs leave behind. The interval is that of least expected regret, and it is advised where its gain
    over the ``present`` practice is sound. docs/statistics.md has the formulas.

    Plain ``times`` are read in order of time, unless they are sorted by length. Only a :class:`LifeHistory`, or its
    summary, also gives the rhythm of maintenance that stands in for ``present``. ``overhaul_cost`` applies to an
    ageing machine, and is ``maintenance_cost`` unless given. ``pool`` lends the lives of like machines.
    ``other_ratios`` asks for the answer at other values of c_f / c_m too. Without ``always_curve`` the cost curve
    comes only with an interval, which is quicker.

    >>> advice = advise([410, 520, 580, 640, 700, 760, 810, 900, 1020], maintenance_cost=1, failure_cost=5)
    >>> advice.action.value, round(advice.interval, -1)
    ('maintain', 410.0)
    """
    costs = EventCosts(maintenance_cost, failure_cost, maintenance_cost if overhaul_cost is None else overhaul_cost)
    check_positive(maintenance_cost=maintenance_cost, failure_cost=failure_cost, overhaul_cost=costs.overhaul)
    for ratio in other_ratios:
        check_positive(other_ratios=ratio)
    summary = _as_summary(times, failed)
    present = present or summary.rhythm
    if pool is not None:
        posterior = pool._posterior(summary)
    else:
        worth_it = summary.hours and (present or summary.failures >= FAILURES_FOR_A_PLAN)
        posterior = judged_alone(summary) if worth_it else None
    advice = Advice(Finding.TOO_FEW_FAILURES, summary.failures, summary.censored, present=present)
    if posterior is None:
        if present and present.required:
            kept = replace(advice, finding=Finding.REQUIRED, change=PlanChange.KEEP)
            return replace(kept, interval=present.interval, counting=present.counting)
        return advice
    advice = replace(advice, borrowed_failures=posterior.borrowed_failures, borrowed_from=posterior.borrowed_from)
    if not present and summary.failures + posterior.borrowed_failures < FAILURES_FOR_A_PLAN:
        return advice

    rule = Rule(summary, posterior, present)
    decision, diagnosis = rule.decide(costs), rule.diagnosis
    advice = replace(
        advice,
        finding=decision.finding,
        change=decision.change,
        at_limit=decision.at_limit,
        shape=diagnosis.shape(),
        wear_out_probability=diagnosis.wear_out,
        ageing_probability=diagnosis.ageing,
        repeat_probability=diagnosis.repeating,
        repeats=diagnosis.repeats(),
        model_fits=diagnosis.model_fits,
        run_to_failure_cost_rate=failure_cost * float(rule.options.models.unmaintained.mean()),
        present_cost_rate=float(rule.options.priced(costs).present.mean()),
        curve=_curve(rule, costs, decision.practice) if always_curve or decision.practice else None,
        alternatives=tuple(_alternative(rule, costs, ratio) for ratio in other_ratios),
    )
    return _with_task(advice, rule, decision)


def stands_out(advice: Advice, rivals: int) -> bool:
    """Among many components that fail at random, one will look worn. The more there are, the surer it must be."""
    return (1 - (advice.wear_out_probability or 0)) * rivals <= _CHANCE_FINDS


def _as_summary(times: ArrayLike | LifeHistory | LifeSummary, failed: ArrayLike | None) -> LifeSummary:
    if isinstance(times, LifeSummary):
        if failed is not None:
            raise InvalidInputError("a LifeSummary already says which lives failed; pass it alone")
        return times
    history = as_history(times, failed)
    if history is times:
        return summarise(history)
    steps = np.diff(history.times[history.failed])
    in_order_of_time = (steps > 0).any() and (steps < 0).any()
    return replace(summarise(history), rhythm=None) if in_order_of_time else condense(history, ordered=False)


def _with_task(advice: Advice, rule: Rule, decision: Decision) -> Advice:
    if decision.before is None or decision.after is None:
        return advice
    saved, practice = decision.before - decision.after, decision.practice
    return replace(
        advice,
        interval=practice.interval if practice else None,
        counting=practice.counting if practice else None,
        saving=_spread(decision.saving, saved / decision.before),
        saving_rate=_spread(float(saved.mean()), saved),
        saving_probability=float(np.mean(saved > 0)),
        trial=_trial(rule, practice, saved) if practice and decision.change is PlanChange.LENGTHEN else None,
    )


def _alternative(rule: Rule, costs: EventCosts, ratio: float) -> Alternative:
    other = rule.decide(replace(costs, failure=ratio * costs.maintenance))
    interval = other.practice.interval if other.practice else None
    return Alternative(ratio, other.finding.action, interval, other.saving, other.change)


def _curve(rule: Rule, costs: EventCosts, advised: Practice | None) -> CostCurve:
    """It reaches well below the advised interval, however short that is."""
    first = rule.options.intervals.size - _CURVE_POINTS
    if advised:
        first = min(first, int(np.searchsorted(rule.options.intervals, advised.interval / 4)))
    rates, unmaintained = rule.options.priced(costs).swept[:, first:], rule.options.models.unmaintained
    relative = np.sort(rates.T / unmaintained)
    band = relative[:, (TAILS * unmaintained.size).astype(np.intp)].T * unmaintained.mean()
    intervals, expected, lower, upper = (
        tuple(x.tolist()) for x in (rule.options.intervals[first:], rates.mean(axis=0), *band)
    )
    return CostCurve(intervals, expected, lower, upper, rule.counting)


def _trial(rule: Rule, practice: Practice, saved: Floats) -> Trial:
    """The count of failures that is passed in at most a tenth of trials, under the models in which lengthening pays."""
    hours = _TRIAL_INTERVALS * practice.interval
    expected = hours * rule.options.models.rates(practice.counting, practice.interval)[1]
    paying = expected[saved > 0]
    return Trial(hours, float(expected.mean()), first_integer(lambda count: special.pdtr(count, paying).mean() >= SURE))


def _spread(estimate: float | None, values: Floats) -> Limits:
    lower, upper = np.quantile(values, TAILS).tolist()
    return Limits(estimate, lower, upper, CONFIDENCE, "posterior")
