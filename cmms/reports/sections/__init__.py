"""The report as a document: the advice, the plant, then each machine."""

from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from cmms.core import formats
from cmms.plant.spec import MachineSpec
from cmms.reports.document import Block, Cell, Notice, Paragraph, ReportDocument, Section, Table
from cmms.reports.report import MachineReport, Report
from cmms.reports.sections.advice import what_to_do
from cmms.reports.sections.costs import plant_costs_sections
from cmms.reports.sections.figures import comparison_table, headline_tiles, indicators_table, months_section, time_table
from cmms.reports.sections.glossary import glossary
from cmms.reports.sections.links import NO_LINKS, Links
from cmms.reports.sections.losses import loss_sections, outside_shifts, shift_table
from cmms.reports.sections.machine import machine_head, machine_sections, warnings_notice
from cmms.reports.sections.samples import Levels
from cmms.reports.terms import listed, machine_title, period_title

__all__ = [
    "DETAILED_MACHINES",
    "detailed",
    "machines_table",
    "open_questions",
    "plant_sections",
    "ranked",
    "report_document",
    "report_titles",
]

DETAILED_MACHINES = 25
"""So many get pages of their own; every machine has a row in the ranking."""
_IN_FULL = 4
_WARNINGS_LISTED = 50


class _Anchors(Links):
    def __init__(self, machines: Sequence[MachineReport]) -> None:
        self.keys = {report.machine.code: f"machine-{place}" for place, report in enumerate(machines, 1)}

    def machine(self, machine: MachineSpec) -> str:
        return f"#{self.keys[machine.code]}" if machine.code in self.keys else ""


def report_document(report: Report, extra: Sequence[Section] = ()) -> ReportDocument:
    """`extra` sections follow the summary and come before the details of a full report."""
    if report.brief:
        from cmms.reports.brief import brief_document  # it is built from this package's parts

        return brief_document(report)
    levels = Levels(report.coverage, report.confidence)
    if len(report.machines) == 1:
        (machine,) = report.machines
        head = machine_head(replace(machine, warnings=report.other_warnings))
        sections = [Section(_("Summary"), head, key="summary"), *extra, *machine_sections(machine, levels)]
    else:
        sections = _several_machines(report, extra, levels)
    return replace(report_titles(report), sections=[*open_questions(report), *sections, glossary(report)])


def open_questions(report: Report) -> list[Section]:
    notice = Notice(_("The figures below may be wrong until these are answered"), report.questions, "warn")
    return [Section(_("Open questions"), [notice], key="questions")] if report.questions else []


def report_titles(report: Report) -> ReportDocument:
    machine = machine_title(report.machines[0].machine) if len(report.machines) == 1 else ""
    subtitle = " · ".join(filter(None, (machine, report.site, period_title(report.period))))
    present = {"time": formats.moment(report.as_of.replace(tzinfo=None)), "zone": report.timezone}
    return ReportDocument(_("Reliability report"), subtitle, _("Figures as of %(time)s (%(zone)s)") % present, ())


def ranked(report: Report) -> list[MachineReport]:
    return sorted(report.machines, key=lambda machine: (-machine.figures.hours.lost, -machine.figures.totals.failures))


def detailed(report: Report) -> list[MachineReport]:
    """The machines that lost most, of those with a record in the period."""
    return [machine for machine in ranked(report) if machine.covered][:DETAILED_MACHINES]


def machines_table(report: Report, links: Links = NO_LINKS) -> Table:
    rows = ((Cell(each.machine.code, url=links.machine(each.machine)), each.figures) for each in ranked(report))
    return comparison_table(_("Machine"), rows, report.total)


def plant_sections(report: Report, links: Links = NO_LINKS) -> list[Section]:
    """The ranking of the machines, and their figures together."""
    sections = [Section(_("Machines by lost time"), _ranking(report, links), key="machines")]
    if report.total.hours.calendar:
        sections.append(Section(_("All machines together"), sections=_together(report), key="plant"))
    return sections


def _several_machines(report: Report, extra: Sequence[Section], levels: Levels) -> list[Section]:
    shown = detailed(report)
    anchors = _Anchors(shown)
    ranking, *together = plant_sections(report, anchors)
    warnings = (
        [Section(_("Warnings"), _warnings(report.other_warnings), key="warnings")] if report.other_warnings else []
    )
    costs = plant_costs_sections(report.costs, report.period, report.currency)
    sections = [what_to_do(ranked(report), anchors), ranking, *costs, *extra, *warnings, *together]
    for machine in shown:
        title, key = machine_title(machine.machine), anchors.keys[machine.machine.code]
        own = machine if machine.costs and machine.costs.split.both.total else replace(machine, costs=None)
        parts = [replace(part, key="") for part in machine_sections(own, levels, brief=len(shown) > _IN_FULL)]
        sections.append(Section(title, machine_head(machine), parts, key, machine.machine.type, new_page=True))
    return sections


def _ranking(report: Report, links: Links) -> list[Block]:
    blocks: list[Block] = [headline_tiles(report.total), machines_table(report, links)]
    recorded = [machine for machine in report.machines if machine.covered]
    if codes := [machine.machine.code for machine in recorded if machine.around_the_clock]:
        sentence = _("Without a shift calendar, and so counted as required around the clock: %(codes)s.")
        blocks.append(Paragraph(sentence % {"codes": listed(codes)}, small=True))
    if len(recorded) > DETAILED_MACHINES:
        sentence = _("Details follow for the %(count)d machines that lost most. For any other, ask for its own report.")
        blocks.append(Paragraph(sentence % {"count": DETAILED_MACHINES}, small=True))
    return blocks


def _warnings(warnings: tuple[str, ...]) -> list[Block]:
    blocks = warnings_notice(warnings[:_WARNINGS_LISTED])
    if rest := warnings[_WARNINGS_LISTED:]:
        blocks.append(Paragraph(_("Further warnings, listed in the JSON report: %(count)d.") % {"count": len(rest)}))
    return blocks


def _together(report: Report) -> list[Section]:
    sections = [
        Section(_("Where the time went"), [time_table(report.total)]),
        Section(_("Indicators"), [indicators_table(report.total, report.confidence)]),
    ]
    if report.months:
        sections.append(months_section(report.months, report.total, report.confidence))
    sections += loss_sections(report.period, report.by_reason, report.by_component)
    if len(report.by_shift) > 1:
        table = shift_table(report.period, report.by_shift)
        sections.append(Section(_("Shifts"), [table, *outside_shifts(report.total, report.by_shift)]))
    return sections
