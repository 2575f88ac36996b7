"""Reliability mathematics on NumPy and SciPy: no Django, no I/O.

The names below load on first use, so that the time ledger can be imported without SciPy. The rest of the library is
in its modules, such as ``life``, ``rate``, ``repairable`` and ``policy``.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from reliability.errors import InvalidInputError, NoEstimateError, ReliabilityError

if TYPE_CHECKING:
    from reliability.life import LifeData, Weibull, choose_model, fit_weibull, kaplan_meier
    from reliability.policy import advise, optimal_age
    from reliability.rate import mtbf_limits
    from reliability.tolerance import tolerance_factor

__all__ = [
    "InvalidInputError",
    "LifeData",
    "NoEstimateError",
    "ReliabilityError",
    "Weibull",
    "advise",
    "choose_model",
    "fit_weibull",
    "kaplan_meier",
    "mtbf_limits",
    "optimal_age",
    "tolerance_factor",
]

_HOMES = {
    "LifeData": "life",
    "Weibull": "life",
    "advise": "policy",
    "choose_model": "life",
    "fit_weibull": "life",
    "kaplan_meier": "life",
    "mtbf_limits": "rate",
    "optimal_age": "policy",
    "tolerance_factor": "tolerance",
}

# Hidden from type checkers, which would otherwise accept any misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
