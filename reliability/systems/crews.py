"""Availability when all blocks share a few repair crews, without listing states."""

from collections.abc import Mapping

import numpy as np

from .blocks import Block
from .builder import WORKING
from .diagram import Diagram


def availability_with_crews(diagram: Diagram, blocks: Mapping[str, Block], crews: int) -> float:
    """The long-run probability that the diagram works, with c crews divided evenly among the repairs in hand.

    That Markov chain has a product form: a state with k units in repair has its probability under unlimited crews,
    times ∏ⱼ₌₁ᵏ j / min(j, c). So one walk down the diagram, carrying a weight for each k, gives the sum. It is also
    the result of first come, first served when repair times are exponential with one mean. With an imperfect switch
    the product form is an approximation.
    """
    demands = [blocks[name].crew_demand() for name in diagram.names]
    counts = np.arange(1, 1 + sum(max(held for _, held, _ in demand) for demand in demands))
    crowding = counts / np.minimum(counts, crews)
    frontier = np.array([diagram.root])
    weights = np.eye(1, len(counts) + 1)
    levels, lows, highs = np.array(diagram.nodes).T
    for level, demand in enumerate(demands):
        tested = levels[frontier] == level
        targets = np.concatenate([np.where(tested, branch[frontier], frontier) for branch in (lows, highs)])
        moved = np.zeros((2, *weights.shape))
        for up, held, probability in demand:
            shifted = weights * probability
            for _ in range(held):
                shifted = np.pad(shifted[:, :-1] * crowding, ((0, 0), (1, 0)))
            moved[int(up)] += shifted
        frontier, merged = np.unique(targets, return_inverse=True)
        weights = np.zeros((len(frontier), weights.shape[1]))
        np.add.at(weights, merged, moved.reshape(len(targets), -1))
        weights /= weights.sum()
    return min(1.0, float(weights[frontier == WORKING].sum()))
