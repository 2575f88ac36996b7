"""The plant's figures for a period, as the dashboard and its API show them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from django.utils.translation import gettext as _

from cmms.costs.reading import site_costs
from cmms.dashboard.comparison import PeriodComparison
from cmms.dashboard.shifts import compare_shifts
from cmms.figures.changes import PeriodChanges, compare, compare_machines
from cmms.figures.reading import SiteFigures, site_figures
from cmms.figures.tally import FigureSums
from cmms.plant.areas import in_area
from cmms.plant.models import Area, Machine, Site
from cmms.reports.costs.charges import CostSplit, MachineSums
from cmms.reports.document import Paragraph, Section
from cmms.reports.options import ReportOptions
from cmms.reports.periods import Period
from cmms.reports.report import Figures
from cmms.reports.sections import measures
from cmms.reports.sections.figures import months_section
from cmms.reports.sections.links import Links
from cmms.reports.sections.losses import loss_sections, outside_shifts, shift_table

# Above this many, one query for the whole site beats a list of ids, and stays within SQLite's limit on variables.
_IDS_PER_QUERY = 200
RANKS = ("time", "cost")


class Overview:
    def __init__(self, site: Site, period: Period, area: Area | None = None, rank: str = RANKS[0]) -> None:
        self.site, self.period, self.rank = site, period, rank
        self.now = site_figures(site, period, machines=in_area(site.machines.all(), area, path="") if area else None)

    @cached_property
    def costs(self) -> dict[int, MachineSums]:
        """By id, the costliest first."""
        return {one.basis.id: one for one in site_costs(self.now) if one.basis.id}

    def costs_of(self, machine: Machine) -> CostSplit:
        return self.costs[machine.pk].split if machine.pk in self.costs else CostSplit.of([])

    @cached_property
    def _before(self) -> SiteFigures:
        return self.now.for_period(self.period.previous())

    @cached_property
    def _changes(self) -> dict[int, PeriodChanges]:
        return compare_machines(self._before.machines, self.now.machines, self.ranking)

    @cached_property
    def total(self) -> PeriodComparison:
        now, before = self.now.tally, self._before.tally
        return PeriodComparison.of(self.period, now, before, compare(before, now))

    @cached_property
    def losses(self) -> dict[int, tuple[float, float]]:
        """By id, the lost hours and the failures of the machines with a record in the period."""
        rows = self.now.machines.columns(("repair", "maintenance", "standby", "failures")).tolist()
        return {pk: (round(sum(row[:3]), 6), row[3]) for pk, row in zip(self.now.machines, rows, strict=True)}

    @cached_property
    def ranking(self) -> list[int]:
        """Ids by lost hours or by cost. A machine can have costs without a record, as after it was retired."""
        by_time = sorted(self.losses, key=self.losses.__getitem__, reverse=True)
        return list(dict.fromkeys([*self.costs, *by_time])) if self.rank == "cost" else by_time

    def machines(self, ids: Sequence[int]) -> list[tuple[Machine, PeriodComparison]]:
        rows = self.site.machines.only("site", "code", "name")
        by_id = {machine.pk: machine for machine in (rows if len(ids) > _IDS_PER_QUERY else rows.filter(pk__in=ids))}
        now, before, nothing = self.now.machines, self._before.machines, FigureSums()
        return [
            (by_id[pk], PeriodComparison.of(self.period, now.get(pk, nothing), before.get(pk), self._changes[pk]))
            for pk in ids
            if pk in by_id
        ]

    @cached_property
    def idle(self) -> list[int]:
        """Those of the ranking with no lost time, no failure and, in a ranking by cost, no cost."""
        costly = self.costs if self.rank == "cost" else {}
        return [pk for pk in self.ranking if pk not in costly and not any(self.losses[pk])]

    @cached_property
    def trend(self) -> tuple[Figures, ...]:
        months = self.period.twelve_months(self.now.present.astimezone(self.site.zone).date())
        return (self.now if months == self.period else self.now.for_period(months)).months

    @cached_property
    def shift_changes(self) -> list[PeriodChanges]:
        """In the order of `by_shift`."""
        return compare_shifts(*self.now.shift_failures())

    def loss_sections(self, links: Links) -> list[Section]:
        return loss_sections(self.period, self.now.by_reason, self.now.by_component, links)

    def further_sections(self, links: Links) -> list[Section]:
        sections = [self._shifts(links)] if len(self.now.by_shift) > 1 else []
        if len(self.period.months()) > 1 and self.now.machines:
            sections.append(months_section(self.now.months, self.now.total, ReportOptions.confidence, links))
        return sections

    def _shifts(self, links: Links) -> Section:
        table = shift_table(self.period, self.now.by_shift)
        at = list(table.columns).index(measures.FAILURES.column())
        rows = [list(row) for row in table.rows]
        for place, changes in enumerate(self.shift_changes):
            if changes.failure_rate == "up":
                rows[place][at] = replace(rows[place][at], note=_("fails more"), tone="bad")
            elif changes.failure_rate == "down":
                rows[place][at] = replace(rows[place][at], note=_("fails less"), tone="good")
        if any(changes.failure_rate for changes in self.shift_changes):
            verdict = _(
                "In a marked shift, the same machines fail more or less often than in the others, beyond chance."
            )
        else:
            verdict = _("Comparing the same machines, the differences in how often they fail are within chance.")
        notes = (*outside_shifts(self.now.total, self.now.by_shift), Paragraph(verdict, small=True))
        table = replace(table, rows=rows)
        return Section(_("Shifts"), [table, *notes], key="shifts", stops_url=links.stops(self.period))
