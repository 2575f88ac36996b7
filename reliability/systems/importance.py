"""Importance measures: where an improvement pays most."""

from collections.abc import Mapping
from dataclasses import dataclass

from .diagram import Diagram


@dataclass(frozen=True)
class Importance:
    """With Q the probability that the whole is down, and q the block's. A ratio without a value is ``None``."""

    block: str
    birnbaum: float
    """∂Q/∂q: how often the block decides whether the whole works."""
    improvement_potential: float
    """Q - Q(q = 0): the gain if the block never failed."""
    criticality: float | None
    """That gain as a share of Q; also the Fussell-Vesely measure in its risk-decrease form."""
    risk_achievement_worth: float | None
    """Q(q = 1) / Q."""
    risk_reduction_worth: float | None
    """Q / Q(q = 0)."""
    structural: float
    """Birnbaum's measure with every q at one half: what the block's position alone is worth."""


def importance(diagram: Diagram, failing: Mapping[str, float]) -> tuple[Importance, ...]:
    """Every block's measures, the greatest improvement potential first.

    >>> from reliability.systems import parse_structure
    >>> first = importance(Diagram.of(parse_structure("series(a, b)")), {"a": 0.1, "b": 0.2})[0]
    >>> first.block, round(first.birnbaum, 6), round(first.improvement_potential, 6)
    ('b', 0.9, 0.18)
    """
    total = diagram.failure_probability(failing)
    structural = diagram.birnbaum(dict.fromkeys(diagram.names, 0.5))
    measures = []
    for name, slope in diagram.birnbaum(failing).items():
        gain = slope * failing[name]
        left = total - gain
        if left < total * 1e-6:  # the subtraction has lost its digits
            left = diagram.failure_probability({**failing, name: 0.0})
        measures.append(
            Importance(
                block=name,
                birnbaum=slope,
                improvement_potential=gain,
                criticality=min(1.0, gain / total) if total else None,
                risk_achievement_worth=(left + slope) / total if total > 1e-300 else None,
                risk_reduction_worth=total / left if left > 1e-300 else None,
                structural=structural[name],
            )
        )
    return tuple(sorted(measures, key=lambda measure: -measure.improvement_potential))
