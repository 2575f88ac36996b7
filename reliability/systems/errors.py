"""The one error of this package, the stated limits, and the checks that raise it."""

import math
from numbers import Integral, Real

from reliability.errors import InvalidInputError

MAX_CHARACTERS = 100_000
MAX_NAME_LENGTH = 100
MAX_BLOCKS = 500
MAX_PLACES = 5_000
MAX_DEPTH = 100
MAX_STEPS = 300_000
MAX_SPARES = 10
MAX_LEVELS = 200
MAX_NETWORK_CUTS = 1_000
MAX_STATES = 500
MAX_RUNS = 10_000
MAX_EVENTS = 5_000_000
MIN_HOURS = 1e-15
MAX_HOURS = 1e15


class ModelError(InvalidInputError):
    """A model that is malformed or beyond the limits. ``template % params`` is its message, for translation."""

    def __init__(self, template: str, /, **params: object) -> None:
        super().__init__(template % params if params else template)
        self.template = template
        self.params = params


def check_probability(what: str, value: object) -> None:
    if not 0 <= _number(value) <= 1:
        raise ModelError("%(what)s must be a probability from 0 to 1, not %(value)r.", what=what, value=value)


def check_positive(what: str, value: object, *, or_zero: bool = False) -> None:
    number = _number(value)
    if not (MIN_HOURS <= number <= MAX_HOURS or (or_zero and number == 0)):
        raise ModelError(
            "%(what)s must be a positive number (%(low)g to %(high)g), not %(value)r.",
            what=what,
            low=0 if or_zero else MIN_HOURS,
            high=MAX_HOURS,
            value=value,
        )


def check_count(what: str, value: object, low: int, high: int) -> None:
    if not isinstance(value, Integral) or not low <= _number(value) <= high:
        raise ModelError(
            "%(what)s must be a whole number from %(low)d to %(high)d, not %(value)r.",
            what=what,
            low=low,
            high=high,
            value=value,
        )


def check_limit(what: str, size: float, limit: int) -> None:
    if size > limit:
        raise ModelError("The model is too large: the limit is %(limit)d (%(what)s).", what=what, limit=limit)


def _number(value: object) -> float:
    """The value as a float, or NaN, which fails every comparison."""
    if isinstance(value, bool) or not isinstance(value, Real):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.nan
