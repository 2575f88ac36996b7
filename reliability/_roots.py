"""Root finding without scipy.optimize, whose import alone costs more than a plant's advice."""

from collections.abc import Callable


def find_root(rising: Callable[[float], float], start: float, step: float, *, reach: float) -> float | None:
    """Where a rising function crosses zero, or None if it does not within ``reach`` of ``start``.

    Doubling steps bracket the root, and the Illinois variant of false position closes in on it.
    """
    a, value_a = start, rising(start)
    direction = 1.0 if value_a < 0 else -1.0
    while True:
        b = start + direction * min(step, reach)
        value_b = rising(b)
        if value_b * direction >= 0:
            break
        if step >= reach:
            return None
        a, value_a, step = b, value_b, step * 2
    for _ in range(200):
        if value_b == 0 or abs(b - a) <= 1e-13 * max(1.0, abs(b)):
            break
        c = b - value_b * (b - a) / (value_b - value_a)
        if not min(a, b) < c < max(a, b):
            c = (a + b) / 2
        value_c = rising(c)
        if (value_c < 0) != (value_b < 0):
            a, value_a = b, value_b
        else:
            value_a /= 2
        b, value_b = c, value_c
    return b


def first_integer(holds: Callable[[int], object]) -> int:
    """The smallest whole number, from 0, at which a condition that then stays true is true."""
    below, at = -1, 0
    while not holds(at):
        below, at = at, 2 * at + 1
    while at - below > 1:
        middle = (below + at) // 2
        below, at = (below, middle) if holds(middle) else (middle, at)
    return at
