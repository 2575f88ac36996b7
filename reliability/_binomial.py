"""Exact limits for a share."""

from scipy import special

from reliability._checks import tail_risk
from reliability.results import Limits


def share_limits(hits: int, trials: int, confidence: float) -> Limits:
    risk, misses = tail_risk(confidence), trials - hits
    lower = float(special.betaincinv(hits, misses + 1, risk)) if hits else 0.0
    upper = float(special.betaincinv(hits + 1, misses, 1 - risk)) if misses else 1.0
    return Limits(hits / trials, lower, upper, confidence, "Clopper-Pearson")
