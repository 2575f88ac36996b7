"""Machines that are repaired and run on: trends, changes of rate, groups, maintainability."""

from reliability.repairable.change import RateChange, compare_rates
from reliability.repairable.fleet import MeanCumulative, mean_cumulative
from reliability.repairable.readiness import maintainability, operational_availability
from reliability.repairable.trend import PowerLaw, fit_power_law, laplace_trend, lewis_robinson_trend

__all__ = [
    "MeanCumulative",
    "PowerLaw",
    "RateChange",
    "compare_rates",
    "fit_power_law",
    "laplace_trend",
    "lewis_robinson_trend",
    "maintainability",
    "mean_cumulative",
    "operational_availability",
]
