"""Writes to lines. Each ends by checking the whole line, so a stored line can always be evaluated."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from typing import Any

from django.db import IntegrityError, models, transaction
from django.utils.translation import gettext as _

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.core.text import did_you_mean, free_name, match_key
from cmms.core.writes import assign, check_fields
from cmms.systems.block_sources import block_sources
from cmms.systems.errors import refusing
from cmms.systems.from_database import BlockRates, behaviour_of, block_of, structure_of, system_of
from cmms.systems.models import Line, LineBlock, LineCause
from reliability.systems import Diagram, block_names, minimal_cuts, minimal_paths
from reliability.systems.errors import check_limit, check_positive

MAX_CAUSES = 30
Values = Mapping[str, Any]

# Stands in for what the log will give: it fails often enough to leave room for any common cause.
_ANY_MTBF = 1e-6


@transaction.atomic
def save_line(
    line: Line, *, actor: Actor, blocks: Mapping[str, Values] | None = None, causes: Sequence[Values] | None = None
) -> Line:
    """Store a new or changed line. `blocks` changes blocks by name, and `causes` replaces its common causes.

    A name that is new in the structure is linked to the machine or component that it spells. One that has left the
    structure loses its block, and its place in common causes.
    """
    _check_line(line)
    names = block_names(structure_of(line))
    stored = {row.name: row for row in line.blocks.select_related("machine", "component")} if line.pk else {}
    rows, changed = _blocks(line, names, stored, blocks or {})
    old_causes = list(line.common_causes.all()) if line.pk else []
    new_causes = _pruned(old_causes, names) if causes is None else [LineCause(**values) for values in causes]
    _check_whole(line, rows, new_causes)

    if not line.pk or _values(Line.objects.get(pk=line.pk)) != _values(line):
        try:
            with transaction.atomic():
                actor.save(line)
        except IntegrityError as error:
            raise InputError(
                _('There is already a line named "%(name)s".') % {"name": line.name}, field="name"
            ) from error
    for name in stored.keys() - set(names):
        actor.delete(stored[name])
    for row in changed:
        row.line = line
        actor.save(row)
    _replace_causes(line, old_causes, new_causes, actor)
    return line


def cause_values(line: Line) -> list[dict[str, Any]]:
    """The line's common causes, as `save_line` takes them."""
    return [_values(cause) for cause in line.common_causes.all()]


@transaction.atomic
def make_variant(line: Line, *, actor: Actor, name: str = "", standby_for: str | None = None) -> Line:
    """A copy to change and compare; with `standby_for`, that block already has one more standby machine."""
    blocks = {row.name: _values(row) for row in line.blocks.all()}
    change = _("variant")
    if standby_for is not None:
        if standby_for not in blocks:
            raise InputError(_('The structure has no block "%(name)s".') % {"name": standby_for})
        blocks[standby_for]["spares"] += 1
        change = _("standby for %(name)s") % {"name": standby_for[:30]}
    variant = Line(**_values(line))
    variant.name = name or free_name(f"{line.name[:45]} ({change})", line.site.lines.values_list("name", flat=True))
    variant.variant_of = line.variant_of or line
    return save_line(variant, actor=actor, blocks=blocks, causes=cause_values(line))


@transaction.atomic
def delete_line(line: Line, *, actor: Actor) -> None:
    """Its variants stay, as lines of their own."""
    for variant in line.variants.all():
        variant.variant_of = None
        actor.save(variant)
    for row in [*line.blocks.all(), *line.common_causes.all()]:
        actor.delete(row)
    actor.delete(line)


def _values(row: models.Model) -> dict[str, Any]:
    fields = [field for field in row._meta.concrete_fields if field.name not in ("id", "line", "name_key")]
    return {field.attname: getattr(row, field.attname) for field in fields}


def _check_line(line: Line) -> None:
    line.name = line.name.strip()
    structure_of(line)
    check_fields(line)
    for field in ("order_hours", "buffer_hours", "hour_value"):
        if (value := getattr(line, field)) is not None:
            with refusing(field):
                check_positive(field, value, or_zero=field == "buffer_hours")
    if line.variant_of and (line.variant_of.site_id != line.site_id or line.variant_of.pk == line.pk):
        raise InputError(_("A variant belongs to another line of the same site."), field="variant_of")


def _blocks(
    line: Line, names: Sequence[str], stored: Mapping[str, LineBlock], changes: Mapping[str, Values]
) -> tuple[list[LineBlock], list[LineBlock]]:
    """Every block of the structure, and those among them that need saving."""
    for name in changes.keys() - set(names):
        raise InputError(_('The structure has no block "%(name)s".') % {"name": name}, field="blocks")
    known = block_sources(line.site) if stored.keys() != set(names) else {}
    rows, changed = [], []
    for name in names:
        values = changes.get(name, {})
        row = stored.get(name) or LineBlock(name=name)
        if not row.pk and not {"machine", "machine_id"} & values.keys() and (source := known.get(match_key(name))):
            row.machine_id, row.component_id = source.machine_id, source.component_id
        if assign(row, values) or not row.pk:
            changed.append(row)
        if row.machine is None and (row.mtbf is None or row.mttr is None):
            message = _(
                'Unknown block "%(name)s": it is not a machine of this site, so it needs its MTBF and downtime.'
            )
            hint = did_you_mean(name, [source.name for source in known.values()])
            raise InputError(message % {"name": name} + hint, field="structure")
        rows.append(row)
    return rows, changed


def _pruned(causes: Iterable[LineCause], names: Sequence[str]) -> list[LineCause]:
    kept = [copy(cause) for cause in causes]
    for cause in kept:
        cause.blocks = [name for name in cause.blocks if name in names]
    return [cause for cause in kept if len(cause.blocks) > 1]


def _check_whole(line: Line, rows: Sequence[LineBlock], causes: Sequence[LineCause]) -> None:
    blocks = {}
    for row in rows:
        check_fields(row)
        _check_source(line, row, rows)
        mtbf, mttr = _ANY_MTBF if row.mtbf is None else row.mtbf, 1.0 if row.mttr is None else row.mttr
        rates = BlockRates(mtbf, mttr, 1.0 if row.shape is None else row.shape, row.repair_sd)
        with refusing(about=row.name):
            blocks[row.name] = block_of(row, rates, wearing=True)
            behaviour_of(row, rates)
    with refusing():
        check_limit("common causes", len(causes), MAX_CAUSES)
        system = system_of(line, blocks, causes)
        system.output_losses()
        diagram = Diagram.of(system.structure)
        minimal_cuts(diagram, limit=0)
        minimal_paths(diagram, limit=0)


def _check_source(line: Line, row: LineBlock, rows: Sequence[LineBlock]) -> None:
    if row.machine and row.machine.site_id != line.site_id:
        raise InputError(_("This machine belongs to another site."), field="machine")
    if row.component and row.component.machine_id != row.machine_id:
        raise InputError(_("This component belongs to another machine."), field="component")
    for other in rows:
        same_machine = other is not row and row.machine_id is not None and other.machine_id == row.machine_id
        if same_machine and row.component_id in (None, other.component_id):
            message = _('"%(first)s" and "%(second)s" would count the same failures. Use one name in both places.')
            raise InputError(message % {"first": row.name, "second": other.name}, field="structure")


def _replace_causes(line: Line, old: Sequence[LineCause], new: Sequence[LineCause], actor: Actor) -> None:
    for cause in old:
        if _values(cause) not in map(_values, new):
            actor.delete(cause)
    for cause in new:
        if _values(cause) not in map(_values, old):
            actor.save(LineCause(line=line, **_values(cause)))
