"""Life data: distributions, their fits to censored lives, and estimates that assume no distribution."""

from reliability.life.data import LifeData
from reliability.life.fits import ExponentialFit, Fit, LognormalFit, NormalFit, WeibullFit
from reliability.life.fitting import fit_exponential, fit_lognormal, fit_normal, fit_weibull
from reliability.life.models import Exponential, LifeModel, Lognormal, Normal, Weibull
from reliability.life.nonparametric import KaplanMeier, LifeTable, kaplan_meier, life_table
from reliability.life.plotting import WeibullPlot, hazard_plot, median_ranks, rank_regression
from reliability.life.selection import ModelChoice, choose_model, compare_lives, goodness_of_fit

__all__ = [
    "Exponential",
    "ExponentialFit",
    "Fit",
    "KaplanMeier",
    "LifeData",
    "LifeModel",
    "LifeTable",
    "Lognormal",
    "LognormalFit",
    "ModelChoice",
    "Normal",
    "NormalFit",
    "Weibull",
    "WeibullFit",
    "WeibullPlot",
    "choose_model",
    "compare_lives",
    "fit_exponential",
    "fit_lognormal",
    "fit_normal",
    "fit_weibull",
    "goodness_of_fit",
    "hazard_plot",
    "kaplan_meier",
    "life_table",
    "median_ranks",
    "rank_regression",
]
