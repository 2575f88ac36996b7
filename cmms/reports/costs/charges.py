"""Amounts of money, each rounded once and dated with one day, so that any way of grouping them adds up."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import reduce
from itertools import repeat
from operator import itemgetter
from typing import Literal, NamedTuple

from cmms.reports.periods import Period
from reliability.clock import HOUR

__all__ = [
    "FIGURES",
    "LACKS",
    "AreaStep",
    "Charge",
    "CostBasis",
    "CostSplit",
    "CostSums",
    "MachineCosts",
    "MachineSums",
    "cents",
    "lost_cents",
    "lost_production",
    "lost_sums",
    "machine_costs",
    "stop_charge",
]

FIGURES = ("labour", "parts", "other", "downtime")
LACKS = {"labour": "labour_rate", "parts": "part_price", "downtime": "downtime_rate"}
"""What a figure can be missing."""

_ZERO, _CENT = Decimal("0.00"), Decimal("0.01")
# Wide enough for any float, so that a mistyped rate shows as an absurd figure and breaks no report.
_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)


def cents(amount: float | Decimal) -> Decimal:
    return _ROUNDING.quantize(Decimal(str(amount)), _CENT) if amount else _ZERO


class CostSums(NamedTuple):
    """The amounts are what can be priced. Read them with `whole` unless a lower bound will do."""

    labour: Decimal = _ZERO
    parts: Decimal = _ZERO
    other: Decimal = _ZERO
    downtime: Decimal = _ZERO
    missing: frozenset[str] = frozenset()

    @classmethod
    def added(cls, parts: Sequence[CostSums]) -> CostSums:
        if len(parts) < 3:
            return reduce(cls.plus, parts) if parts else cls()
        *amounts, missing = zip(*parts, strict=True)
        labour, spares, other, downtime = (sum(filter(None, column), _ZERO) for column in amounts)
        return cls(labour, spares, other, downtime, frozenset().union(*missing))

    def plus(self, more: CostSums) -> CostSums:
        labour, parts, other, downtime, missing = self
        return CostSums(labour + more[0], parts + more[1], other + more[2], downtime + more[3], missing | more[4])

    @property
    def total(self) -> Decimal:
        return self.labour + self.parts + self.other + self.downtime

    def lacks(self, figure: str = "total") -> list[str]:
        return [lack for name, lack in LACKS.items() if lack in self.missing and figure in (name, "total")]

    def whole(self, figure: str = "total") -> Decimal | None:
        """None where some of it has no rate or price."""
        amount: Decimal = getattr(self, figure)
        return None if self.lacks(figure) else amount

    def has(self, figure: str = "total") -> bool:
        return bool(getattr(self, figure) or self.lacks(figure))


_UNPRICED_DOWNTIME = CostSums(missing=frozenset([LACKS["downtime"]]))


class Charge(NamedTuple):
    """An order, a stop's own cost, or a month's lost production."""

    source: Literal["order", "stop", "downtime"]
    day: date
    planned: bool
    sums: CostSums
    id: int | None = None
    """Of the order or the stop."""
    title: str = ""
    is_open: bool = False
    hours: float = 0.0
    """Of lost production."""
    displaced: Decimal | None = None
    """The cost on the order's stop, in whose place the order counts."""


def stop_charge(day: date, category: str, cost: float | Decimal, pk: int | None = None, title: str = "") -> Charge:
    return Charge("stop", day, category == "maintenance", CostSums(other=cents(cost)), pk, title)


@dataclass(frozen=True)
class CostSplit:
    planned: CostSums
    unplanned: CostSums
    both: CostSums
    downtime_hours: float

    @classmethod
    def of(cls, charges: Iterable[Charge]) -> CostSplit:
        listed = list(charges)
        planned, unplanned = ([one.sums for one in listed if one.planned == kind] for kind in (True, False))
        return cls.from_sums(planned, unplanned, sum(charge.hours for charge in listed))

    @classmethod
    def from_sums(cls, planned: Sequence[CostSums], unplanned: Sequence[CostSums], hours: float) -> CostSplit:
        first, second = CostSums.added(planned), CostSums.added(unplanned)
        return cls(first, second, first.plus(second), hours)


class AreaStep(NamedTuple):
    name: str
    id: int | None = None


@dataclass(frozen=True)
class CostBasis:
    """All that a machine's costs need beside the hours of its breakdowns."""

    code: str
    name: str = ""
    type: str = ""
    area: tuple[AreaStep, ...] = ()
    """From the top of the tree down to the machine's own."""
    downtime_rate: float | Decimal | None = None
    recorded: tuple[Charge, ...] = ()
    """The period's orders and stops."""
    id: int | None = None
    currency: str = ""


@dataclass(frozen=True)
class MachineSums:
    basis: CostBasis
    split: CostSplit


@dataclass(frozen=True)
class MachineCosts(MachineSums):
    charges: tuple[Charge, ...]
    """By day."""

    @property
    def orders(self) -> list[int | None]:
        return [charge.id for charge in self.charges if charge.source == "order"]


def machine_costs(basis: CostBasis, repair_hours: Mapping[Period, float]) -> MachineCosts:
    """`repair_hours` are the ledger's, for each month of the period."""
    stood = [pair for pair in repair_hours.items() if pair[1] > 0]
    amounts = lost_cents([hours for _month, hours in stood], basis.downtime_rate) or repeat(None)
    charges = [lost_production(month, hours, amount) for (month, hours), amount in zip(stood, amounts, strict=False)]
    charges += basis.recorded
    charges.sort(key=_by_day if basis.recorded else itemgetter(1))
    return MachineCosts(basis, CostSplit.of(charges), tuple(charges))


def _by_day(charge: Charge) -> tuple[date, str, int]:
    return charge.day, charge.source, charge.id or 0


def lost_cents(hours: Iterable[float], rate: float | Decimal | None) -> list[int] | None:
    """The price of each month's hours, rounded half up. None without a rate."""
    if rate is None:
        return None
    above, below = Decimal(str(rate)).as_integer_ratio()
    above, below = 200 * above, HOUR * below
    # In whole microseconds, so that the last bit of a float cannot tip a half cent.
    return [(round(one * HOUR) * above + below) // (2 * below) for one in hours]


def lost_sums(amount: int | None) -> CostSums:
    """From `lost_cents`."""
    return _UNPRICED_DOWNTIME if amount is None else CostSums(_ZERO, _ZERO, _ZERO, _ROUNDING.multiply(amount, _CENT))


def lost_production(month: Period, hours: float, amount: int | None) -> Charge:
    return Charge("downtime", month.first_day, False, lost_sums(amount), None, "", False, hours)
