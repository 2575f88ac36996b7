"""A structure says which blocks must work for the whole to work: a block's name, a vote or a network."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import TypeAlias

from .errors import MAX_BLOCKS, MAX_DEPTH, MAX_PLACES, ModelError, check_count, check_limit

IN = -1
OUT = -2


@dataclass(frozen=True)
class _Group:
    parts: tuple["Structure", ...]

    def __post_init__(self) -> None:
        if not self.parts:
            raise ModelError("A group needs at least one block.")
        check_limit("levels of nesting", self.depth, MAX_DEPTH)
        check_limit("places in the structure", self.places, MAX_PLACES)

    @cached_property
    def depth(self) -> int:
        return 1 + max(0 if isinstance(part, str) else part.depth for part in self.parts)

    @cached_property
    def places(self) -> int:
        """Blocks and groups, each counted as often as it appears."""
        return 1 + sum(1 if isinstance(part, str) else part.places for part in self.parts)


@dataclass(frozen=True)
class Vote(_Group):
    """Works while at least ``needed`` of its parts work. Series and parallel are its two ends."""

    needed: int

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("k", self.needed, 1, len(self.parts))

    @property
    def is_series(self) -> bool:
        return self.needed == len(self.parts)

    @property
    def failures_to_stop(self) -> int:
        return len(self.parts) - self.needed + 1


@dataclass(frozen=True)
class Network(_Group):
    """Works while a route of working parts leads from ``IN`` to ``OUT``. Build one with `network`.

    A link is a pair of indexes into ``parts``, which are ordered so that every link leads forwards.
    """

    links: tuple[tuple[int, int], ...]

    @cached_property
    def successors(self) -> dict[int, list[int]]:
        return _successors(self.links)


Structure: TypeAlias = str | Vote | Network


def series(*parts: Structure) -> Vote:
    """All parts are needed: R = ∏ Rᵢ."""
    return Vote(parts, len(parts))


def parallel(*parts: Structure) -> Vote:
    """One part is enough: R = 1 - ∏ (1 - Rᵢ)."""
    return Vote(parts, 1)


def at_least(needed: int, *parts: Structure) -> Vote:
    """k of n parts are needed."""
    return Vote(parts, needed)


def network(links: Iterable[tuple[Structure | None, Structure | None]]) -> Network:
    """A network from one-way links. ``None`` is the entry at a link's start, and the exit at its end.

    >>> network([(None, "a"), (None, "b"), ("a", "c"), ("b", "c"), ("c", None)]).parts
    ('a', 'b', 'c')
    """
    index: dict[Structure, int] = {}
    numbered = dict.fromkeys(
        (
            IN if start is None else index.setdefault(start, len(index)),
            OUT if end is None else index.setdefault(end, len(index)),
        )
        for start, end in links
    )
    if (IN, OUT) in numbered:
        raise ModelError("A link leads straight from in to out, so the network could never fail.")
    parts = list(index)
    starts, ends = {start for start, _ in numbered}, {end for _, end in numbered}
    for number, part in enumerate(parts):
        if number not in starts or number not in ends:
            raise ModelError("%(name)r is not on a route from in to out.", name=block_names(part)[0])
    order = _forwards(list(numbered), parts)
    position = {old: new for new, old in enumerate(order)} | {IN: IN, OUT: OUT}
    return Network(
        tuple(parts[old] for old in order), tuple(sorted((position[start], position[end]) for start, end in numbered))
    )


def _successors(links: Iterable[tuple[int, int]]) -> dict[int, list[int]]:
    successors: dict[int, list[int]] = {}
    for start, end in links:
        successors.setdefault(start, []).append(end)
    return successors


def _forwards(links: list[tuple[int, int]], parts: list[Structure]) -> list[int]:
    """A topological order that follows each branch as far as it can, which keeps decision diagrams narrow."""
    successors = _successors(links)
    waiting_for = {end: set(starts) for end, starts in _successors((end, start) for start, end in links).items()}
    order, ready = [], [IN]
    while ready:
        order.append(current := ready.pop())
        for following in sorted(successors.get(current, ()), reverse=True):
            waiting_for[following].remove(current)
            if following != OUT and not waiting_for[following]:
                ready.append(following)
    if blocked := set(range(len(parts))) - set(order):
        trail = [min(blocked)]
        while trail[-1] not in trail[:-1]:
            trail.append(min(waiting_for[trail[-1]]))
        loop = reversed(trail[trail.index(trail[-1]) :])
        raise cycle_error(block_names(parts[number])[0] for number in loop)
    return order[1:]


def cycle_error(names: Iterable[str]) -> ModelError:
    return ModelError("The structure has a cycle: %(cycle)s.", cycle=" -> ".join(names))


def appearances(structure: Structure) -> Iterator[str]:
    """Every block from left to right, as often as it appears."""
    if isinstance(structure, str):
        return iter((structure,))
    return chain.from_iterable(map(appearances, structure.parts))


def block_names(structure: Structure) -> tuple[str, ...]:
    """The distinct blocks, in order of first appearance."""
    names = tuple(dict.fromkeys(appearances(structure)))
    check_limit("blocks", len(names), MAX_BLOCKS)
    return names


def substitute(structure: Structure, replacement: Callable[[str], Structure]) -> Structure:
    """The structure with every block put through ``replacement``."""
    if isinstance(structure, str):
        return replacement(structure)
    return replace(structure, parts=tuple([substitute(part, replacement) for part in structure.parts]))
