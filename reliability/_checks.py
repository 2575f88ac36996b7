"""Checks of arguments, with messages that name the offending value."""

import math
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliability.errors import InvalidInputError

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Sides: TypeAlias = Literal[1, 2]


def as_times(values: ArrayLike, name: str = "times", *, allow_infinite: bool = False) -> Floats:
    """A read-only copy of a flat list of non-negative numbers."""
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "iufO":
            # Dates and time spans would otherwise be read, silently, as counts of their internal unit.
            raise TypeError(f"got values of type {given.dtype}")
        times = given.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise InvalidInputError(f"{name} must be a list of plain numbers: {error}") from None
    if times.ndim != 1:
        raise InvalidInputError(f"{name} must be a flat list, not an array of shape {times.shape}")
    valid = times >= 0 if allow_infinite else (times >= 0) & (times < math.inf)
    if not valid.all():
        index = int(valid.argmin())
        raise InvalidInputError(f"{name}[{index}] is {times[index]:g}; it must be a finite number, not below 0")
    times.flags.writeable = False
    return times


def as_flags(values: ArrayLike, size: int, name: str = "failed") -> Flags:
    flags = np.asarray(values)
    if flags.shape != (size,):
        raise InvalidInputError(f"{name} must have one value for each of the {size} times, not shape {flags.shape}")
    if flags.dtype.kind == "b":
        return flags
    for index, value in enumerate(flags.tolist()):
        if not isinstance(value, int | float | np.bool_) or value not in (0, 1):
            raise InvalidInputError(f"{name}[{index}] is {value!r}; it must be True, False, 1 or 0")
    return flags.astype(np.bool_)


def check_positive(**values: float) -> None:
    for name, value in values.items():
        if not 0 < value < math.inf:
            raise InvalidInputError(f"{name} is {value}; it must be a finite number above 0")


def check_not_negative(**values: float) -> None:
    for name, value in values.items():
        if not 0 <= value < math.inf:
            raise InvalidInputError(f"{name} is {value}; it must be a finite number, not below 0")


def check_count(**values: int) -> None:
    for name, value in values.items():
        if not 0 <= value < math.inf or value != int(value):
            raise InvalidInputError(f"{name} is {value}; it must be a whole number, not below 0")


def check_share(**values: float) -> None:
    for name, value in values.items():
        if not 0 < value < 1:
            raise InvalidInputError(f"{name} is {value}; it must lie between 0 and 1, such as 0.95")


def check_choice(name: str, value: object, choices: tuple[object, ...]) -> None:
    if value not in choices:
        raise InvalidInputError(f"{name} is {value!r}; it must be one of {', '.join(map(repr, choices))}")


def tail_risk(confidence: float, sides: Sides = 2) -> float:
    """The risk left beyond each limit."""
    check_share(confidence=confidence)
    check_choice("sides", sides, (1, 2))
    return (1 - confidence) / sides
