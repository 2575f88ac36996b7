"""A structure seen as stages in a row, which the editor changes one step at a time."""

from dataclasses import dataclass, field

from reliability.systems import Structure, Vote, series


@dataclass
class Stage:
    parts: list[Structure] = field(default_factory=list)
    needed: int = 1


def to_stages(structure: Structure | None) -> list[Stage]:
    if structure is None:
        return []
    in_a_row = structure.parts if isinstance(structure, Vote) and structure.is_series else (structure,)
    return [Stage(list(part.parts), part.needed) if isinstance(part, Vote) else Stage([part]) for part in in_a_row]


def from_stages(stages: list[Stage]) -> Structure | None:
    """Stages that have been emptied drop out."""
    parts = [
        stage.parts[0] if len(stage.parts) == 1 else Vote(tuple(stage.parts), min(stage.needed, len(stage.parts)))
        for stage in stages
        if stage.parts
    ]
    if not parts:
        return None
    # A lone stage whose parts are all needed would otherwise read back as several stages.
    lone = len(parts) == 1 and not (isinstance(parts[0], Vote) and parts[0].is_series)
    return parts[0] if lone else series(*parts)
