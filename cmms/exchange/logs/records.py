"""The stops that a file holds, with everything that an import stores."""

from collections import defaultdict
from dataclasses import dataclass, fields
from datetime import tzinfo
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cmms.core.sheets.cells import Cells, Integers, Labels, Mask
from cmms.core.sheets.moments import ABSENT
from cmms.core.sheets.numbers import Floats
from cmms.core.sheets.words import clean
from cmms.downtime.log import CATEGORY_OF_KIND, StopLog
from cmms.exchange.logs.findings import Places
from cmms.exchange.logs.values.names import UNSAID
from cmms.plant.spec import PlantSpec
from cmms.reports.costs.charges import Charge, stop_charge
from reliability.clock import local_date
from reliability.stops import Kind

__all__ = ["Records"]


@dataclass(frozen=True, eq=False)
class Records:
    """Columns as in StopLog, except that what the file leaves unsaid stays so: ABSENT for times, UNSAID for flags."""

    places: Places
    machine: Labels
    start: Integers
    end: Integers
    has_end: Mask
    """The file gave an end or a duration; otherwise `end` is what the rule for blank ends made of it."""
    kind: Integers
    kind_defaulted: Mask
    repair_start: Integers
    reason: Labels
    component: Labels
    tool: Labels
    renews: NDArray[np.int8]
    replaced: NDArray[np.int8]
    estimated: Mask
    written_start: Integers
    """The start, or for a row without a clock time the number of its day."""
    written_kind: Integers
    displaced_word: Labels
    raw_note: Cells
    raw_id: Cells
    cost: Floats
    """NaN where none is given."""
    unread_cost: Labels
    repaired_by: Labels

    def __len__(self) -> int:
        return len(self.start)

    def take(self, rows: Mask | Integers) -> "Records":
        columns = (getattr(self, column.name) for column in fields(self))
        taken: list[Any] = [one.take(rows) if isinstance(one, Labels | Places) else one[rows] for one in columns]
        return Records(*taken)

    def notes(self) -> list[str]:
        words = self.displaced_word.map(str, object)
        parts = zip(words, map(clean, self.raw_note), self.unread_cost.map(str, object), strict=True)
        return ["\n".join(filter(None, texts)).strip() for texts in parts]

    def charges(self, zone: tzinfo, present: int) -> dict[str, list[Charge]]:
        """The costs of the stops begun by then, by machine."""
        found = defaultdict(list)
        for row in np.flatnonzero((self.cost >= 0.005) & (self.start <= present)).tolist():
            day, category = local_date(self.start[row], zone), CATEGORY_OF_KIND[Kind(self.kind[row])]
            found[self.machine[row]].append(stop_charge(day, category, float(self.cost[row]), title=self.reason[row]))
        return found

    def as_log(self, plant: PlantSpec) -> StopLog:
        def reason_renews(name: str) -> bool:
            reason = plant.reason("maintenance", name)
            return reason is not None and reason.renews

        def texts(labels: Labels) -> ArrayLike:
            return labels.values if len(labels.values) == 1 else labels.map(str, object)

        return StopLog.of(
            texts(self.machine),
            self.start,
            self.end,
            self.kind,
            repair_start=np.where(self.repair_start == ABSENT, self.start, self.repair_start),
            reason=texts(self.reason),
            component=texts(self.component),
            tool=texts(self.tool),
            renews=np.where(self.renews == UNSAID, self.reason.map(reason_renews), self.renews == 1),
            replaced=self.replaced != 0,
            estimated=self.estimated,
            ref=self.places.rows,
        )
