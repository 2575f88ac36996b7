"""Exact probabilities of a structure, in time proportional to the size of its decision diagram."""

from collections.abc import Container, Mapping
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from .builder import FAILED, WORKING, Builder
from .errors import ModelError, check_probability
from .structure import Structure, block_names

Floats = NDArray[np.float64]
_CELLS_AT_ONCE = 2_000_000


class Layer(NamedTuple):
    """The nodes that test one block."""

    level: int
    nodes: slice
    low: NDArray[np.intp]
    high: NDArray[np.intp]


class Diagram:
    """A structure compiled once for any number of evaluations. Blocks are independent.

    Every node factors on one block: P = pᵢ·P(i works) + (1 - pᵢ)·P(i has failed).

    >>> from reliability.systems import parse_structure
    >>> round(Diagram.of(parse_structure("at_least(2, a, b, c)")).probability(dict.fromkeys("abc", 0.9)), 6)
    0.972
    """

    def __init__(self, builder: Builder, root: int) -> None:
        reached, stack = {FAILED, WORKING}, [root]
        while stack:
            if (index := stack.pop()) not in reached:
                reached.add(index)
                stack += builder.nodes[index][1:]
        order = sorted(reached, key=lambda index: (-builder.nodes[index][0], index))
        renumbered = {old: new for new, old in enumerate(order)}
        self.names = builder.names
        self.root = renumbered[root]
        # Children come before their parents, so one pass in this order evaluates everything.
        self.nodes = [
            (level, renumbered[low], renumbered[high]) for level, low, high in map(builder.nodes.__getitem__, order)
        ]
        levels, lows, highs = np.array(self.nodes, dtype=np.intp).T
        starts: list[int] = (np.flatnonzero(np.diff(levels)) + 1).tolist()
        self.layers = [
            Layer(self.nodes[start][0], slice(start, end), lows[start:end], highs[start:end])
            for start, end in zip(starts, [*starts[1:], len(order)], strict=False)
        ]

    @classmethod
    def of(cls, structure: Structure) -> Self:
        builder = Builder(block_names(structure))
        return cls(builder, builder.compile(structure))

    def works(self, failed: Container[str]) -> bool:
        """Whether the whole works with just these blocks failed."""
        index = self.root
        while index > WORKING:
            level, low, high = self.nodes[index]
            index = low if self.names[level] in failed else high
        return index == WORKING

    def probability(self, working: Mapping[str, float]) -> float:
        """The probability that the whole works, from each block's."""
        up = self._vector(working)
        return float(self._ending_in(WORKING, up, 1 - up)[self.root])

    def failure_probability(self, failing: Mapping[str, float]) -> float:
        """The probability of the top event, from each block's. It keeps its precision however small it is."""
        down = self._vector(failing)
        return float(self._ending_in(FAILED, 1 - down, down)[self.root])

    def curve(self, working: Floats) -> Floats:
        """`probability` for many cases at once: a row for each of `names`, a column for each case."""
        width = max(1, _CELLS_AT_ONCE // len(self.nodes))
        chunks = (working[:, start : start + width] for start in range(0, working.shape[1], width))
        return np.concatenate([self._ending_in(WORKING, up, 1 - up)[self.root] for up in chunks])

    def birnbaum(self, failing: Mapping[str, float]) -> dict[str, float]:
        """∂Q/∂qᵢ for every block, in two passes: the probability that the block decides the outcome."""
        down = self._vector(failing)
        up = 1 - down
        # The difference of two small numbers keeps its digits, so take whichever outcome is the rare one.
        outcome = self._ending_in(FAILED, up, down)
        if outcome[self.root] > 0.5:
            outcome = -self._ending_in(WORKING, up, down)
        reach = np.zeros(len(self.nodes))
        reach[self.root] = 1
        slopes = dict.fromkeys(self.names, 0.0)
        for level, nodes, low, high in reversed(self.layers):
            here = reach[nodes]
            slopes[self.names[level]] = max(0.0, float(here @ (outcome[low] - outcome[high])))
            np.add.at(reach, low, here * down[level])
            np.add.at(reach, high, here * up[level])
        return slopes

    def _ending_in(self, terminal: int, up: Floats, down: Floats) -> Floats:
        values = np.zeros((len(self.nodes), *up.shape[1:]))
        values[terminal] = 1
        for level, nodes, low, high in self.layers:
            values[nodes] = up[level] * values[high] + down[level] * values[low]
        return values

    def _vector(self, probabilities: Mapping[str, float]) -> Floats:
        for name in self.names:
            if name not in probabilities:
                raise unknown_block(name)
            check_probability(name, probabilities[name])
        return np.array([probabilities[name] for name in self.names], dtype=np.float64)


def unknown_block(name: str) -> ModelError:
    return ModelError("Unknown block %(name)r: nothing of that name is described.", name=name)
