"""Common causes as shocks that fail several blocks at once (Marshall-Olkin). The β-factor is one such shock."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from .blocks import Block
from .diagram import unknown_block
from .errors import MAX_HOURS, ModelError, check_positive, check_probability
from .structure import Structure, series, substitute


@dataclass(frozen=True)
class CommonCause:
    """One cause that fails all its ``blocks``. Give one of ``beta``, ``mtbf`` and ``probability``.

    A block's own figures stay its totals, as a log shows them: the shocks are taken out of them, λᵢ = λ - Σλ_shock.
    With ``beta``, the shock has that share of the failures of the group's most reliable block.
    """

    blocks: tuple[str, ...]
    beta: float | None = None
    mtbf: float | None = None
    probability: float | None = None
    """For blocks with a fixed reliability."""
    mttr: float | None = None
    """Default: the mean of the blocks' own."""

    def __post_init__(self) -> None:
        if len(self.blocks) < 2 or len(set(self.blocks)) != len(self.blocks):
            raise ModelError("A common cause needs two or more different blocks.")
        if [self.beta, self.mtbf, self.probability].count(None) != 2:
            raise ModelError("A common cause needs exactly one of beta, mtbf and probability.")
        for name, check in _CHECKS.items():
            if (value := getattr(self, name)) is not None:
                check(name, value)

    @property
    def name(self) -> str:
        return " + ".join(self.blocks)


_CHECKS = {"beta": check_probability, "probability": check_probability, "mtbf": check_positive, "mttr": check_positive}


def separate_causes(
    structure: Structure, blocks: Mapping[str, Block], causes: Sequence[CommonCause]
) -> tuple[Structure, dict[str, Block]]:
    """An equivalent system of independent blocks: each shock is a block in series with every block that it hits."""
    independent = dict(blocks)
    shocks_of: dict[str, list[str]] = {}
    for cause in causes:
        if cause.name in independent:
            raise ModelError("%(name)r is defined twice.", name=cause.name)
        if shock := _shock(cause, blocks):
            independent[cause.name] = shock
            for name in cause.blocks:
                shocks_of.setdefault(name, []).append(cause.name)
    for name, shocks in shocks_of.items():
        total = _weight(blocks[name])
        own = total - sum(_weight(independent[shock]) for shock in shocks)
        if own < -1e-12 * total:
            raise ModelError("The common causes of %(name)r add up to more than all its failures.", name=name)
        if blocks[name].mtbf is None:
            independent[name] = replace(blocks[name], reliability=1 - max(own, 0.0))
        else:
            independent[name] = replace(blocks[name], mtbf=1 / own if own > 1 / MAX_HOURS else MAX_HOURS)
    return substitute(
        structure, lambda name: series(*shocks_of[name], name) if name in shocks_of else name
    ), independent


def _weight(block: Block) -> float:
    """The failure rate, or the fixed probability of failure."""
    return 1 / block.mtbf if block.mtbf else block.unavailability()


def _shock(cause: CommonCause, blocks: Mapping[str, Block]) -> Block | None:
    for name in cause.blocks:
        if name not in blocks:
            raise unknown_block(name)
        if blocks[name].spares:
            raise ModelError(
                "%(name)r has spares: draw them as parallel blocks to give them a common cause.", name=name
            )
    members = [blocks[name] for name in cause.blocks]
    fixed = {member.mtbf is None for member in members}
    if len(fixed) > 1 or (cause.beta is None and fixed != {cause.mtbf is None}):
        raise ModelError("The common cause of %(name)s mixes rates with fixed probabilities.", name=cause.name)
    if cause.beta is not None:
        weight = cause.beta * min(map(_weight, members))
    else:
        weight = 1 / cause.mtbf if cause.mtbf else cause.probability or 0.0
    if weight < 1 / MAX_HOURS:
        return None
    if fixed == {True}:
        return Block(reliability=1 - weight)
    repairs = [member.mttr for member in members if member.mttr is not None]
    # The shock shows as soon as any of its blocks does.
    interval = min(member.inspection_interval or 0.0 for member in members)
    return Block(
        mtbf=1 / weight,
        mttr=cause.mttr or (fmean(repairs) if repairs else None),
        inspection_interval=interval or None,
    )
