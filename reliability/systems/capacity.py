"""Output of a structure whose blocks each carry a share of it.

A series passes its least share. Parallel parts add up, to at most the full output; so do the parts of a vote while
enough of them work. A network passes its maximum flow, which is the least sum over its cuts.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce

from .builder import FAILED, WORKING, Builder
from .diagram import Diagram
from .errors import MAX_LEVELS, MAX_NETWORK_CUTS, MAX_STEPS, ModelError, check_limit
from .minimal import minimal_cuts
from .structure import Network, Structure, appearances, block_names

_Levels = dict[float, int]
"""Output levels, each with a condition under which at least that much is delivered."""


def output(structure: Structure, delivered: Mapping[str, float]) -> float:
    """What the structure delivers when each block delivers this much; a failed block delivers 0.

    >>> from reliability.systems import parse_structure
    >>> output(parse_structure("series(saw, parallel(a, b))"), {"saw": 1, "a": 0.6, "b": 0})
    0.6
    """
    if isinstance(structure, str):
        return delivered[structure]
    flows = [output(part, delivered) for part in structure.parts]
    if isinstance(structure, Network):
        return _rounded(min(sum(flows[part] for part in cut) for cut in _cuts(len(flows), structure.links)))
    if structure.is_series:
        return min(flows)
    return _rounded(sum(flows)) if sum(flow > 0 for flow in flows) >= structure.needed else 0.0


def check_shares(structure: Structure, shares: Mapping[str, float]) -> None:
    for name, count in Counter(appearances(structure)).items():
        if count > 1 and shares[name] < 1:
            raise ModelError("%(name)r appears twice, so its share would count twice: draw it as a network.", name=name)


def output_diagrams(structure: Structure, shares: Mapping[str, float]) -> dict[float, Diagram]:
    """For each output level above zero, highest first, the diagram of delivering at least that much."""
    compiler = _Compiler(structure, shares)
    levels = compiler.levels(structure)
    diagrams, reached = {}, FAILED
    for level in sorted(levels.keys() - {0.0}, reverse=True):
        if (wider := compiler.builder.either(levels[level], reached)) != reached:
            diagrams[level] = Diagram(compiler.builder, reached := wider)
    return diagrams


def _rounded(level: float) -> float:
    """Three thirds are the full output, and sums in a different order are the same level."""
    return 1.0 if level > 1 - 1e-6 else round(level, 12)


@lru_cache(maxsize=64)
def _cuts(size: int, links: tuple[tuple[int, int], ...]) -> list[list[int]]:
    cuts = minimal_cuts(Diagram.of(Network(tuple(map(str, range(size))), links)), limit=MAX_NETWORK_CUTS)
    check_limit("cuts of a network with shares", cuts.count, MAX_NETWORK_CUTS)
    return [[int(part) for part in cut] for cut in cuts.sets]


class _Compiler:
    def __init__(self, structure: Structure, shares: Mapping[str, float]) -> None:
        self.builder = Builder(block_names(structure))
        self.shares = shares
        self.steps = 0

    def levels(self, structure: Structure) -> _Levels:
        if all(self.shares[name] == 1 for name in appearances(structure)):
            return {0.0: WORKING, 1.0: self.builder.compile(structure)}
        if isinstance(structure, str):
            return {0.0: WORKING, self.shares[structure]: self.builder.compile(structure)}
        parts = [self.levels(part) for part in structure.parts]
        if isinstance(structure, Network):
            cuts = _cuts(len(parts), structure.links)
            return self._fold([self._fold([parts[part] for part in cut], _add) for cut in cuts], min)
        if structure.is_series:
            return self._fold(parts, min)
        return self._fold([{0.0: WORKING, 1.0: self.builder.compile(structure)}, self._fold(parts, _add)], min)

    def _fold(self, parts: list[_Levels], combine: Callable[[float, float], float]) -> _Levels:
        def join(later: _Levels, earlier: _Levels) -> _Levels:
            self.steps += len(later) * len(earlier)
            check_limit("steps of the decision diagram", self.steps, MAX_STEPS)
            joined = {0.0: WORKING}
            for first, first_condition in earlier.items():
                for second, second_condition in later.items():
                    if level := combine(first, second):
                        condition = self.builder.both(first_condition, second_condition)
                        joined[level] = self.builder.either(condition, joined.get(level, FAILED))
            check_limit("output levels", len(joined), MAX_LEVELS)
            return joined

        return reduce(join, reversed(parts))


def _add(first: float, second: float) -> float:
    return _rounded(first + second)
