"""Overall equipment effectiveness (OEE) and the six big losses."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import astuple, dataclass

__all__ = ["Effectiveness"]

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Effectiveness:
    """Where the hours planned for production went. Parts made count at their ideal cycle time.

    OEE = availability × performance × quality = good / planned. A ratio with nothing to divide by is None.

    >>> shift = Effectiveness(operating=6, breakdowns=1, setup=1, good=4, defects=1)
    >>> shift.availability, shift.quality, shift.speed, shift.oee
    (0.75, 0.8, 1.0, 0.5)
    """

    operating: float = 0.0
    breakdowns: float = 0.0
    setup: float = 0.0
    idling: float = 0.0
    good: float = 0.0
    defects: float = 0.0
    startup: float = 0.0
    """Scrap made while starting up."""

    @classmethod
    def total(cls, parts: Iterable[Effectiveness]) -> Effectiveness:
        return cls(*map(sum, zip(*map(astuple, parts), strict=True)))

    @property
    def planned(self) -> float:
        return self.operating + self.breakdowns + self.setup + self.idling

    @property
    def made(self) -> float:
        return self.good + self.defects + self.startup

    @property
    def speed(self) -> float:
        """Operating hours in which nothing was made: slow running, and stops too short to be logged."""
        return self.operating - self.made

    @property
    def is_impossible(self) -> bool:
        """More was made than the ideal cycle time allows, so a count, the cycle time or the log is wrong."""
        return self.speed < -_ROUNDING

    @property
    def losses(self) -> dict[str, float]:
        """The six big losses, which with `good` add up to `planned`."""
        names = ("breakdowns", "setup", "idling", "speed", "defects", "startup")
        return {name: getattr(self, name) for name in names}

    @property
    def availability(self) -> float | None:
        return self.operating / self.planned if self.planned else None

    @property
    def performance(self) -> float | None:
        return self.made / self.operating if self.operating else None

    @property
    def quality(self) -> float | None:
        return self.good / self.made if self.made else None

    @property
    def oee(self) -> float | None:
        return self.good / self.planned if self.planned else None
