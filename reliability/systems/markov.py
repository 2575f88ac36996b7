"""Markov chains in discrete and in continuous time: transient, steady state and absorption."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from .diagram import Floats
from .errors import MAX_STATES, ModelError, check_count, check_limit, check_positive, check_probability

State = TypeVar("State", bound=Hashable)


class _Chain(Generic[State]):
    def __init__(self, transitions: Mapping[tuple[State, State], float], check: Callable[[str, float], None]) -> None:
        self.states = tuple(dict.fromkeys(state for pair in transitions for state in pair))
        if not self.states:
            raise ModelError("A Markov model needs at least one transition.")
        check_limit("Markov states", len(self.states), MAX_STATES)
        self._index = {state: number for number, state in enumerate(self.states)}
        # Moves to another state only. Staying is what is left, so both kinds of chain share the algebra below.
        self._moves = np.zeros((len(self.states), len(self.states)))
        for (start, end), value in transitions.items():
            check(f"{start} -> {end}", value)
            if start != end:
                self._moves[self._index[start], self._index[end]] = value

    def steady_state(self) -> dict[State, float]:
        """The long-run share of time in each state: π·Q = 0, or π·P = π, by Grassmann-Taksar-Heyman elimination."""
        closed = np.flatnonzero(_reaches(self._moves).all(axis=0))
        if not closed.size:
            raise ModelError("The chain has no single steady state: where it ends depends on where it starts.")
        shares = np.zeros(len(self.states))
        shares[closed] = _stationary(self._moves[np.ix_(closed, closed)])
        return self._named(shares)

    def time_to_absorption(self, start: State, targets: Iterable[State] | None = None) -> float:
        """Mean time, or steps, until one of ``targets`` (default: the absorbing states); ``inf`` if it may never be."""
        ends = self._mask(targets)
        origin = self._position(start)
        if ends[origin]:
            return 0.0
        moves = self._moves * ~ends[:, None]
        reaches = _reaches(moves)
        if not reaches[np.ix_(reaches[origin], ends)].any(axis=1).all():
            return math.inf
        # Restarting at rate 1 on arrival makes a cycle, whose time outside the targets is the mean sought.
        # Unlike solving -Q·t = 1 this never subtracts, so it holds however rare failures are beside repairs.
        moves[ends, origin] = 1
        visited = np.flatnonzero(reaches[origin])
        shares = _stationary(moves[np.ix_(visited, visited)])
        arrived = float(shares[ends[visited]].sum())
        return float(shares[~ends[visited]].sum()) / arrived if arrived else math.inf

    def absorption_probabilities(self, start: State) -> dict[State, float]:
        """The probability of ending in each absorbing state."""
        ends = self._mask(None)
        arrived = np.eye(len(self.states))[:, ends]
        open_ = ~ends & _reaches(self._moves)[:, ends].any(axis=1)
        arrived[open_] = np.linalg.solve(-self._generator()[np.ix_(open_, open_)], self._moves[np.ix_(open_, ends)])
        absorbing = [state for state, end in zip(self.states, ends, strict=True) if end]
        return dict(zip(absorbing, arrived[self._position(start)].tolist(), strict=True))

    def _generator(self) -> Floats:
        return np.asarray(self._moves - np.diag(self._moves.sum(axis=1)))

    def _position(self, state: State) -> int:
        if state not in self._index:
            raise ModelError("Unknown state %(name)r.", name=state)
        return self._index[state]

    def _mask(self, states: Iterable[State] | None) -> NDArray[np.bool_]:
        if states is None:
            return np.asarray(self._moves.sum(axis=1) == 0)
        return np.isin(np.arange(len(self.states)), [self._position(state) for state in states])

    def _named(self, values: Floats) -> dict[State, float]:
        return dict(zip(self.states, values.tolist(), strict=True))


class DiscreteChain(_Chain[State]):
    """A chain from its probabilities of a step, ``{(from, to): p}``. What a state's steps leave over is staying.

    >>> DiscreteChain({(1, 2): 1 / 2, (2, 1): 1 / 4}).transient(1, 2)[1]
    0.375
    """

    def __init__(self, transitions: Mapping[tuple[State, State], float]) -> None:
        super().__init__(transitions, check_probability)
        for state, leaving in zip(self.states, self._moves.sum(axis=1), strict=True):
            total = leaving + transitions.get((state, state), max(0.0, 1 - leaving))
            if abs(total - 1) > 1e-9:
                raise ModelError("The steps from %(name)r add up to %(total)g, not to 1.", name=state, total=total)

    def transient(self, start: State, steps: int) -> dict[State, float]:
        """The probability of each state after so many steps: p(n) = p(0)·Pⁿ."""
        check_count("steps", steps, 0, 10**9)
        matrix = np.eye(len(self.states)) + self._generator()
        row = np.linalg.matrix_power(matrix, steps)[self._position(start)]
        return self._named(row / row.sum())


class ContinuousChain(_Chain[State]):
    """A chain from its transition rates, ``{(from, to): rate}``.

    >>> round(ContinuousChain({("up", "down"): 0.01, ("down", "up"): 0.1}).transient("up", 10)["up"], 6)
    0.939352
    """

    def __init__(self, transitions: Mapping[tuple[State, State], float]) -> None:
        super().__init__(transitions, _check_rate)

    def transient(self, start: State, time: float) -> dict[State, float]:
        """The probability of each state at a time: p(t) = p(0)·exp(Q·t)."""
        check_positive("time", time, or_zero=True)
        return self._named(self.transients(start, np.array([time], dtype=np.float64))[0])

    def transients(self, start: State, times: Floats) -> Floats:
        """`transient` for many times: a row for each time, a column for each of `states`."""
        from scipy.linalg import expm

        # Squaring here, with the rows put back to a sum of 1 each time, keeps very long times from drifting.
        generator = self._generator()
        halvings = np.ceil(np.log2(np.maximum(times * np.abs(generator).max(), 1.0)))
        matrices = np.maximum(expm(generator * (times / 2**halvings)[:, None, None]), 0.0)
        for done in range(int(halvings.max())):
            squared = np.linalg.matrix_power(matrices[halvings > done], 2)
            matrices[halvings > done] = squared / squared.sum(axis=2, keepdims=True)
        return np.asarray(matrices[:, self._position(start)], dtype=np.float64)


def _check_rate(what: str, rate: float) -> None:
    if not 0 <= rate < math.inf:
        raise ModelError("The rate %(what)s must be zero or more, not %(value)r.", what=what, value=rate)


def _reaches(moves: Floats) -> NDArray[np.bool_]:
    reaches = (moves > 0) | np.eye(len(moves), dtype=bool)
    for via in range(len(moves)):
        reaches |= reaches[:, via, None] & reaches[via]
    return reaches


def _stationary(moves: Floats) -> Floats:
    """The stationary distribution of states that all reach each other. Uses up ``moves``."""
    for last in range(len(moves) - 1, 0, -1):
        moves[:last, last] /= moves[last, :last].sum()
        moves[:last, :last] += np.outer(moves[:last, last], moves[last, :last])
    shares = np.ones(len(moves))
    for state in range(1, len(moves)):
        shares[state] = shares[:state] @ moves[:state, state]
        shares[: state + 1] /= shares[: state + 1].sum()
    return shares
