"""The two shapes that statistical answers take: an estimate with limits, and the outcome of a test."""

from dataclasses import dataclass

__all__ = ["Limits", "Verdict"]


@dataclass(frozen=True, slots=True)
class Limits:
    """An estimate, its limits and the method behind them. ``None`` stands for a figure that the data cannot give."""

    estimate: float | None
    lower: float | None
    upper: float | None
    confidence: float
    method: str


@dataclass(frozen=True, slots=True)
class Verdict:
    """The outcome of a significance test."""

    statistic: float
    p_value: float
    method: str

    def rejects(self, level: float = 0.05) -> bool:
        """Whether the data contradict the tested assumption at this level."""
        return self.p_value < level
