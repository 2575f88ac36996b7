"""Minimal paths and cuts, counted exactly and listed smallest first, from a zero-suppressed diagram."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from .diagram import Diagram
from .errors import MAX_STEPS, check_limit

_NO_SET = 0
_EMPTY_SET = 1


@dataclass(frozen=True)
class MinimalSets:
    """The smallest ``sets`` of all ``count`` that exist. A hundred parallel pairs in series have 2¹⁰⁰ paths."""

    sets: tuple[tuple[str, ...], ...]
    count: int

    @property
    def complete(self) -> bool:
        return len(self.sets) == self.count


def minimal_paths(diagram: Diagram, *, limit: int = 1000) -> MinimalSets:
    """The least sets of blocks whose working keeps the whole working.

    >>> from reliability.systems import parse_structure
    >>> minimal_paths(Diagram.of(parse_structure("series(a, parallel(b, c))"))).sets
    (('a', 'b'), ('a', 'c'))
    """
    return _Family(diagram, cuts=False).smallest(limit)


def minimal_cuts(diagram: Diagram, *, limit: int = 1000) -> MinimalSets:
    """The least sets of blocks whose failure stops the whole.

    >>> from reliability.systems import parse_structure
    >>> minimal_cuts(Diagram.of(parse_structure("series(a, parallel(b, c))"))).sets
    (('a',), ('b', 'c'))
    """
    return _Family(diagram, cuts=True).smallest(limit)


class _Family:
    """For a monotone f that branches on x: min(f) = min(f₀) ∪ x·(min(f₁) - min(f₀))."""

    def __init__(self, diagram: Diagram, *, cuts: bool) -> None:
        self.names = diagram.names
        self.nodes = [(len(self.names), _NO_SET, _NO_SET)] * 2
        self.counts = [0, 1]
        self.sizes = [0, 1]  # bit k is set where the family has a set of k blocks
        self._unique: dict[tuple[int, int, int], int] = {}
        self._differences: dict[tuple[int, int], int] = {}
        families = [_EMPTY_SET, _NO_SET] if cuts else [_NO_SET, _EMPTY_SET]
        for level, low, high in diagram.nodes[2:]:
            without, within = (families[high], families[low]) if cuts else (families[low], families[high])
            families.append(self._node(level, without, self._minus(within, without)))
        self.root = families[diagram.root]

    def smallest(self, limit: int) -> MinimalSets:
        return MinimalSets(tuple(islice(self._by_size(), limit)), self.counts[self.root])

    def _by_size(self) -> Iterator[tuple[str, ...]]:
        for size in range(self.sizes[self.root].bit_length()):
            stack: list[tuple[int, tuple[str, ...]]] = [(self.root, ())]
            while stack:
                index, chosen = stack.pop()
                if not self.sizes[index] >> (size - len(chosen)) & 1:
                    continue
                if len(chosen) == size:
                    yield chosen
                else:
                    level, without, within = self.nodes[index]
                    stack += [(without, chosen), (within, (*chosen, self.names[level]))]

    def _node(self, level: int, without: int, within: int) -> int:
        if within == _NO_SET:
            return without
        key = (level, without, within)
        if key not in self._unique:
            self._unique[key] = len(self.nodes)
            self.nodes.append(key)
            self.counts.append(self.counts[without] + self.counts[within])
            self.sizes.append(self.sizes[without] | self.sizes[within] << 1)
        return self._unique[key]

    def _minus(self, kept: int, dropped: int) -> int:
        if kept == dropped:
            return _NO_SET
        if not self.sizes[kept] & self.sizes[dropped]:
            return kept
        if (kept, dropped) not in self._differences:
            check_limit("steps of the decision diagram", len(self._differences), MAX_STEPS)
            level, without, within = self.nodes[kept]
            other_level, other_without, other_within = self.nodes[dropped]
            if other_level < level:
                result = self._minus(kept, other_without)
            elif level < other_level:
                result = self._node(level, self._minus(without, dropped), within)
            else:
                result = self._node(level, self._minus(without, other_without), self._minus(within, other_within))
            self._differences[kept, dropped] = result
        return self._differences[kept, dropped]
