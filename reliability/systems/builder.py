"""Builds reduced ordered binary decision diagrams (Bryant), within a budget of steps."""

from collections.abc import Sequence

from .errors import MAX_STEPS, check_limit
from .structure import IN, OUT, Network, Structure

FAILED = 0
WORKING = 1


class Builder:
    """A table of shared nodes. A node is an index; it tests one block and leads to ``low`` (failed) or ``high``."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = tuple(names)
        self.level_of = {name: level for level, name in enumerate(names)}
        self.nodes = [(len(names), FAILED, FAILED), (len(names), WORKING, WORKING)]
        self._unique: dict[tuple[int, int, int], int] = {}
        self._chosen: dict[tuple[int, int, int], int] = {}

    def node(self, level: int, low: int, high: int) -> int:
        if low == high:
            return low
        key = (level, low, high)
        index = self._unique.setdefault(key, len(self.nodes))
        if index == len(self.nodes):
            self.nodes.append(key)
        return index

    def choose(self, test: int, then: int, otherwise: int) -> int:
        """If-then-else, from which every other operation follows."""
        if test == WORKING or then == otherwise:
            return then
        if test == FAILED:
            return otherwise
        if then == WORKING and otherwise == FAILED:
            return test
        key = (test, then, otherwise)
        if (known := self._chosen.get(key)) is not None:
            return known
        check_limit("steps of the decision diagram", len(self._chosen), MAX_STEPS)
        level_f, f0, f1 = self.nodes[test]
        level_g, g0, g1 = self.nodes[then]
        level_h, h0, h1 = self.nodes[otherwise]
        level = min(level_f, level_g, level_h)
        if level_f != level:
            f0 = f1 = test
        if level_g != level:
            g0 = g1 = then
        if level_h != level:
            h0 = h1 = otherwise
        self._chosen[key] = result = self.node(level, self.choose(f0, g0, h0), self.choose(f1, g1, h1))
        return result

    def both(self, first: int, second: int) -> int:
        return self.choose(first, second, FAILED)

    def either(self, first: int, second: int) -> int:
        return self.choose(first, WORKING, second)

    def compile(self, structure: Structure) -> int:
        if isinstance(structure, str):
            return self.node(self.level_of[structure], FAILED, WORKING)
        parts = [self.compile(part) for part in structure.parts]
        if isinstance(structure, Network):
            return self._route(structure, parts)
        return self.vote(structure.needed, parts)

    def vote(self, needed: int, parts: list[int]) -> int:
        # enough[k]: at least k of the parts from here to the end work. Only the k that can still matter are built.
        check_limit("steps of the decision diagram", needed * (len(parts) - needed), MAX_STEPS)
        enough = [WORKING] + [FAILED] * needed
        for position in reversed(range(len(parts))):
            for k in range(min(needed, len(parts) - position), max(0, needed - position - 1), -1):
                enough[k] = self.choose(parts[position], enough[k - 1], enough[k])
        return enough[needed]

    def _route(self, network: Network, parts: list[int]) -> int:
        leads_out = {OUT: WORKING}
        for position in [*reversed(range(len(parts))), IN]:
            onwards = self.vote(1, [leads_out[following] for following in network.successors[position]])
            leads_out[position] = onwards if position == IN else self.both(parts[position], onwards)
        return leads_out[IN]
