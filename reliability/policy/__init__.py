"""Maintenance policy: the best interval for a known model, and advice from the lives themselves."""

from reliability.policy.advice import MINIMUM_FAILURES, Action, Advice, Alternative, CostCurve, Finding, advise
from reliability.policy.replacement import Policy, cost_rate, optimal_age, optimal_overhaul

__all__ = [
    "MINIMUM_FAILURES",
    "Action",
    "Advice",
    "Alternative",
    "CostCurve",
    "Finding",
    "Policy",
    "advise",
    "cost_rate",
    "optimal_age",
    "optimal_overhaul",
]
