"""A structure together with its blocks, and the exact answers about it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from .blocks import Block
from .capacity import check_shares, output_diagrams
from .common_cause import CommonCause, separate_causes
from .crews import availability_with_crews
from .diagram import Diagram, Floats, unknown_block
from .errors import MAX_BLOCKS, ModelError, check_count, check_positive
from .importance import Importance, importance
from .structure import Structure, block_names


@dataclass(frozen=True)
class System:
    """Blocks fail and are repaired independently, but for ``common_causes`` and a limited number of ``crews``.

    ``crews`` bears on `availability`, `output_levels` and `expected_output`; elsewhere no repair waits.

    >>> from reliability.systems import parse_structure
    >>> pump = Block(mtbf=90, mttr=10)
    >>> pumps = System(parse_structure("parallel(a, b)"), {"a": pump, "b": pump})
    >>> round(pumps.availability(), 6), round(pumps.mttf(), 6)
    (0.99, 135.0)
    """

    structure: Structure
    blocks: Mapping[str, Block]
    common_causes: tuple[CommonCause, ...] = ()
    crews: int | None = None

    def __post_init__(self) -> None:
        names = block_names(self.structure)
        for name in names:
            if name not in self.blocks:
                raise unknown_block(name)
        object.__setattr__(self, "blocks", {name: self.blocks[name] for name in names})
        if self.crews is not None:
            check_count("crews", self.crews, 1, MAX_BLOCKS)
        check_shares(self.structure, {name: block.share for name, block in self.blocks.items()})
        block_names(self.independent[0])

    def with_block(self, name: str, block: Block) -> Self:
        """The same system with one block changed."""
        if name not in self.blocks:
            raise unknown_block(name)
        return replace(self, blocks={**self.blocks, name: block})

    @cached_property
    def independent(self) -> tuple[Structure, dict[str, Block]]:
        """The structure and the blocks, with each common cause as a block of its own."""
        return separate_causes(self.structure, self.blocks, self.common_causes)

    @cached_property
    def diagram(self) -> Diagram:
        return Diagram.of(self.independent[0])

    @property
    def has_availability(self) -> bool:
        return all(block.has_availability for block in self.blocks.values())

    @property
    def has_rates(self) -> bool:
        return all(block.mtbf is not None for block in self.blocks.values())

    def reliability(self, hours: float) -> float:
        """The probability of no stop by then, from new and with no block repaired meanwhile."""
        check_positive("hours", hours, or_zero=True)
        return float(self._survival(np.array([hours], dtype=np.float64))[0])

    def mttf(self) -> float:
        """Mean time to failure with no repairs, ∫R(t)dt, by the trapezoid rule in log t to a relative 10⁻¹⁰."""
        self._need_rates()
        blocks = self._blocks.values()
        means = [block.mtbf for block in blocks if block.mtbf]
        slack = 1 / min(1.0, *(block.shape for block in blocks))
        first = math.log(min(means)) - 30 - slack * (math.log(len(means)) + 3)
        last = math.log(max(means)) + slack * math.log(100)

        def area(logs: Floats) -> float:
            return float(self._survival(np.exp(logs)) @ np.exp(logs))

        step = 0.5
        total = step * area(np.arange(first, last, step))
        while step > 1e-3:
            previous, total = total, (total + step * area(np.arange(first + step / 2, last, step))) / 2
            step /= 2
            if abs(total - previous) < 1e-10 * total:
                break
        return total

    def availability(self, at: float | None = None) -> float:
        """The long-run share of time that the system works; or the probability ``at`` hours after a working start."""
        if at is None:
            return self._long_run(self.diagram)
        check_positive("hours", at, or_zero=True)
        return self.diagram.probability({name: block.point_availability(at) for name, block in self._blocks.items()})

    def unavailability(self) -> float:
        """The long-run share of time down when no repair waits, with its full precision however small."""
        return self.diagram.failure_probability(self._down)

    def importance(self, at: float | None = None) -> tuple[Importance, ...]:
        """The blocks and common causes ranked for availability, or for reliability ``at`` so many hours."""
        if at is None:
            return importance(self.diagram, self._down)
        check_positive("hours", at, or_zero=True)
        times = np.array([at], dtype=np.float64)
        return importance(self.diagram, {name: 1 - float(b.survival(times)[0]) for name, b in self._blocks.items()})

    def stop_frequency(self, *, longer_than: float = 0.0) -> float:
        """Stops of the system per hour in the long run: Σ Birnbaumᵢ·νᵢ, with νᵢ the block's failure frequency.

        For stops ``longer_than`` τ, each block counts only as far as its exponential repair outlasts τ. That leaves
        out stops that are long only because failures follow one another.
        """
        self._need_rates()
        check_positive("buffer", longer_than, or_zero=True)
        down, frequency = {}, {}
        for name, block in self._blocks.items():
            share, rate = self._down[name], block.failure_frequency()
            lasting = math.exp(-longer_than * rate / share) if share else float(longer_than == 0)
            down[name], frequency[name] = share * lasting, rate * lasting
        return sum(slope * frequency[name] for name, slope in self.diagram.birnbaum(down).items())

    def order_probability(self, hours: float, *, buffer: float = 0.0) -> float:
        """The chance that a running system gets through ``hours`` with no stop longer than ``buffer``.

        For one block this is exp(-λ·t·exp(-τ / MTTR)). For more, λ is the system's own rate of such stops per hour
        of running, with failed spares repaired meanwhile. Multiply by `availability` for a start at a random moment.
        """
        check_positive("hours", hours, or_zero=True)
        running = 1 - self.unavailability()
        return math.exp(-hours * self.stop_frequency(longer_than=buffer) / running) if running > 0 else 0.0

    def output_levels(self) -> dict[float, float]:
        """The long-run probability of each share of the full output, highest first and ending with 0."""
        at_least = [0.0, *map(self._long_run, self._output_diagrams.values()), 1.0]
        shares = [max(0.0, wider - narrower) for narrower, wider in pairwise(at_least)]
        return dict(zip([*self._output_diagrams, 0.0], shares, strict=True))

    def expected_output(self) -> float:
        """The mean share of the full output. Where every block carries it all, this is the availability."""
        return sum(level * probability for level, probability in self.output_levels().items())

    def output_losses(self) -> dict[str, float]:
        """The mean output that each block or common cause would add by never failing. The first is the bottleneck."""
        losses = {name: slope * self._down[name] for name, slope in self._output_slopes.items()}
        return dict(sorted(losses.items(), key=lambda item: -item[1]))

    def output_gain(self, name: str, block: Block) -> float:
        """The mean output gained if a block failed and were restored like this one, its common causes unchanged."""
        if name not in self._blocks:
            raise unknown_block(name)
        return self._output_slopes[name] * (self._down[name] - block.unavailability())

    @property
    def _blocks(self) -> dict[str, Block]:
        return self.independent[1]

    @cached_property
    def _down(self) -> dict[str, float]:
        return {name: block.unavailability() for name, block in self._blocks.items()}

    @cached_property
    def _output_diagrams(self) -> dict[float, Diagram]:
        shares = {name: float(block.share) for name, block in self._blocks.items()}
        return {1.0: self.diagram} if min(shares.values()) == 1 else output_diagrams(self.independent[0], shares)

    @cached_property
    def _output_slopes(self) -> dict[str, float]:
        slopes = dict.fromkeys(self.diagram.names, 0.0)
        for level, lower in pairwise([*self._output_diagrams, 0.0]):
            for name, slope in self._output_diagrams[level].birnbaum(self._down).items():
                slopes[name] += (level - lower) * slope
        return slopes

    def _long_run(self, diagram: Diagram) -> float:
        if self.crews is not None:
            return availability_with_crews(diagram, self._blocks, self.crews)
        return diagram.probability({name: 1 - down for name, down in self._down.items()})

    def _survival(self, times: Floats) -> Floats:
        curves = {block: block.survival(times) for block in set(self._blocks.values())}
        return self.diagram.curve(np.array([curves[self._blocks[name]] for name in self.diagram.names]))

    def _need_rates(self) -> None:
        if not self.has_rates:
            raise ModelError("This needs an mtbf for every block, not a fixed reliability.")
