"""What a line really did, from laying the records of its blocks over each other."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from operator import or_

import numpy as np

from reliability.clock import HOUR
from reliability.intervals import Intervals

from .diagram import unknown_block
from .structure import IN, OUT, Network, Structure, block_names


@dataclass(frozen=True)
class Record:
    """One block's time. Required time that is none of the other three is standby."""

    required: Intervals
    operating: Intervals
    repair: Intervals
    maintenance: Intervals


@dataclass(frozen=True)
class Observation:
    """The line's hours: required = operating + repair + maintenance + standby."""

    required: float
    operating: float
    repair: float
    maintenance: float
    standby: float
    failures: int
    """Stops for repair. Those with no operating time between them are one."""
    repair_by_block: Mapping[str, float]
    """The line's repair hours in which the block was in repair. An hour with two blocks down counts for both."""

    @property
    def availability(self) -> float | None:
        """operating / (operating + repair), as for one machine."""
        return self.operating / (self.operating + self.repair) if self.operating + self.repair else None


def observe(structure: Structure, records: Mapping[str, Record]) -> Observation:
    """The line is required while enough of its blocks are, and operates while enough of them do.

    Its lost time is repair where breakdowns alone stop it, else maintenance where breakdowns and maintenance do.

    >>> from reliability.systems import parallel
    >>> def record(start, end):
    ...     day, down = Intervals.of([0], [10 * HOUR]), Intervals.of([start * HOUR], [end * HOUR])
    ...     return Record(day, day - down, down, Intervals.of())
    >>> observe(parallel("a", "b"), {"a": record(1, 4), "b": record(3, 6)}).availability
    0.9
    """
    names = block_names(structure)
    for name in names:
        if name not in records:
            raise unknown_block(name)
    unbroken = {name: records[name].required - records[name].repair for name in names}
    required = _overlay(structure, {name: records[name].required for name in names})
    able = _overlay(structure, unbroken)
    ready = _overlay(structure, {name: unbroken[name] - records[name].maintenance for name in names})
    operating = _overlay(structure, {name: records[name].operating for name in names})
    repair = required - able
    return Observation(
        required=required.total / HOUR,
        operating=operating.total / HOUR,
        repair=repair.total / HOUR,
        maintenance=(able.total - ready.total) / HOUR,
        standby=(ready.total - operating.total) / HOUR,
        failures=len(np.unique(operating.before(repair.start))),
        repair_by_block={name: (records[name].repair & repair).total / HOUR for name in names},
    )


def _overlay(structure: Structure, times: Mapping[str, Intervals]) -> Intervals:
    if isinstance(structure, str):
        return times[structure]
    parts = [_overlay(part, times) for part in structure.parts]
    if isinstance(structure, Network):
        leads_out = {OUT: reduce(or_, parts)}
        for position in [*reversed(range(len(parts))), IN]:
            onwards = reduce(or_, [leads_out[following] for following in structure.successors[position]])
            leads_out[position] = onwards if position == IN else parts[position] & onwards
        return leads_out[IN]
    starts = np.sort(np.concatenate([part.start for part in parts]))
    ends = np.sort(np.concatenate([part.end for part in parts]))
    edges = np.union1d(starts, ends)
    working = np.searchsorted(starts, edges[:-1], side="right") - np.searchsorted(ends, edges[:-1], side="right")
    return Intervals.of(edges[:-1][working >= structure.needed], edges[1:][working >= structure.needed])
