"""Maintenance policy: the best interval for a known model, and advice from the lives themselves."""

from reliability.policy.advice import MINIMUM_FAILURES, Action, Advice, Alternative, CostCurve, Finding, advise
from reliability.policy.evidence import (
    CostChange,
    PolicyReplay,
    Revision,
    SafeIntervalReplay,
    Tally,
    compare_costs,
    replay_advice,
    replay_safe_interval,
)
from reliability.policy.replacement import Policy, cost_rate, optimal_age, optimal_overhaul

__all__ = [
    "MINIMUM_FAILURES",
    "Action",
    "Advice",
    "Alternative",
    "CostChange",
    "CostCurve",
    "Finding",
    "Policy",
    "PolicyReplay",
    "Revision",
    "SafeIntervalReplay",
    "Tally",
    "advise",
    "compare_costs",
    "cost_rate",
    "optimal_age",
    "optimal_overhaul",
    "replay_advice",
    "replay_safe_interval",
]
