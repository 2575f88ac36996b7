"""Numbers in place of values that repeat, so that NumPy can group by them."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import count
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T", bound=Hashable)


def numbered(values: Iterable[T]) -> tuple[list[T], NDArray[np.int64]]:
    """The distinct values in order of appearance, and each value's place among them."""
    places: dict[T, int] = defaultdict(count().__next__)
    numbers = np.fromiter(map(places.__getitem__, values), np.int64)
    return list(places), numbers
