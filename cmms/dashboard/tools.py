"""Tool failures by tool, with tool life in operating hours."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache
from statistics import fmean
from typing import Any, NamedTuple

from django.db.models import Count, QuerySet
from django.utils.translation import gettext as _

from cmms.core.indexes import by_index
from cmms.downtime.listing import of_category
from cmms.downtime.models import Category, Stop
from cmms.downtime.queries import of_machines, reaching
from cmms.downtime.starter_reasons import shown_reason
from cmms.figures.reading import site_figures
from cmms.figures.sums import TOOLS
from cmms.plant.models import Machine, Site
from cmms.reports.document import Cell, Column, Table
from cmms.reports.periods import Period
from cmms.reports.sections.links import Links
from cmms.reports.terms import in_hours
from reliability.clock import HOUR, to_datetime


class _Entry(NamedTuple):
    """A sum of the stored series `TOOLS`."""

    what: str
    details: list[Any]
    hours: float


@dataclass(frozen=True)
class ToolFigures:
    tool: str
    """Empty for the failures that name none."""
    failures: int
    replaced: int
    lost_hours: float
    damage: dict[str, int]
    """Failures by kind of damage, the commonest first."""
    lives: int = 0
    """The lives that ended in a failure in the period. The three figures below are of these."""
    mean_life: float | None = None
    shortest_life: float | None = None
    longest_life: float | None = None
    age: float | None = None
    """Operating hours since the last replacement, at the period's end."""


def machines_with_tool_failures(machines: QuerySet[Machine], site: Site, period: Period) -> list[int]:
    """Their ids, those with the most records first."""
    start, end = map(to_datetime, period.bounds(site.zone))
    tools = of_category(Category.TOOL)
    touching = by_index(Stop.objects.filter(tools.condition, reaching(start), voided=False, start__lt=end), tools.index)
    touching = touching.filter(of_machines(machines))
    return list(
        touching.values("machine").annotate(n=Count("pk")).order_by("-n", "machine").values_list("machine", flat=True)
    )


def tools_of(
    site: Site, ids: Sequence[int], period: Period, as_of: datetime | None = None
) -> list[tuple[Machine, list[ToolFigures]]]:
    """Most failures first. Records with no operating time between them are one failure, of the first one's tool."""
    machines = site.machines.filter(pk__in=ids)
    figures = site_figures(site, period, as_of, machines=machines)
    entries: dict[int, dict[str, list[_Entry]]] = defaultdict(lambda: defaultdict(list))
    for pk, (tool, what, *details), (hours, _count) in figures.by_machine(TOOLS):
        entries[pk][tool].append(_Entry(what, details, hours))

    @cache
    def hours_since(year: int) -> dict[int, float]:
        so_far = figures.for_period(Period(date(year, 1, 1), period.last_day)).machines
        return dict(zip(so_far, so_far.columns(["operating"]).ravel().tolist(), strict=True))

    def of_machine(pk: int) -> list[ToolFigures]:
        found = (_tool_figures(*pair, lambda year: hours_since(year)[pk]) for pair in entries[pk].items())
        shown = (each for each in found if each.failures or each.lost_hours)
        return sorted(shown, key=lambda each: (-each.failures, -each.lost_hours, each.tool))

    by_id = {machine.pk: machine for machine in machines.only("site", "code", "name")}
    return [(by_id[pk], of_machine(pk)) for pk in ids if pk in by_id]


def _tool_figures(tool: str, entries: list[_Entry], hours_since: Callable[[int], float]) -> ToolFigures:
    """`hours_since` gives the operating hours from the beginning of a year to the end of the period."""
    failures = sorted(entry.details for entry in entries if entry.what == "failure")
    lives = [entry.details[-1] for entry in entries if entry.what == "life"]
    renewal = max((entry.details for entry in entries if entry.what == "renewed"), default=None)
    return ToolFigures(
        tool,
        failures=len(failures),
        replaced=sum(replaced for _at, _reason, replaced in failures),
        lost_hours=sum(entry.hours for entry in entries),
        damage=dict(Counter(reason for _at, reason, _replaced in failures if reason).most_common()),
        lives=len(lives),
        mean_life=fmean(lives) if lives else None,
        shortest_life=min(lives, default=None),
        longest_life=max(lives, default=None),
        age=(round(hours_since(renewal[0]) * HOUR) - renewal[1]) / HOUR if renewal else None,
    )


def tools_table(tools: Sequence[ToolFigures], period: Period, links: Links) -> Table:
    life = _(
        "Operating hours of the machine from a replacement of the tool to its next failure, over the lives that ended"
        " in the period. Tools changed before they failed are left out, so the true mean may be longer."
    )
    columns = [
        Column(_("Tool"), numeric=False),
        Column(_("Commonest damage"), numeric=False),
        Column(_("Failures")),
        Column(_("Of these replaced")),
        Column(in_hours(_("Lost time"))),
        Column(in_hours(_("Mean life")), help=life),
        Column(in_hours(_("Shortest"))),
        Column(in_hours(_("Longest"))),
        Column(in_hours(_("Age")), help=_("Operating hours since the last replacement, at the end of the period.")),
    ]

    def row(each: ToolFigures) -> list[Cell]:
        why = _("A life runs from a logged replacement to a failure.") if each.tool else _("A life needs a named tool.")
        return [
            Cell(each.tool or _("Not stated")),
            Cell(shown_reason(next(iter(each.damage), ""))),
            Cell.number(each.failures, url=links.stops(period, "tool", begun=True, tool=each.tool)),
            Cell.number(each.replaced),
            Cell.number(each.lost_hours, 1, url=links.stops(period, "tool", tool=each.tool)),
            *(
                Cell.number(hours, 1, missing=why)
                for hours in (each.mean_life, each.shortest_life, each.longest_life, each.age)
            ),
        ]

    return Table(columns, [row(each) for each in tools])
