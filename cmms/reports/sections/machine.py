"""One machine's report."""

from dataclasses import replace

from django.utils.translation import gettext as _

from cmms.reports.charts.time import daily_chart
from cmms.reports.document import Block, Notice, Paragraph, Section
from cmms.reports.report import MachineReport
from cmms.reports.sections.advice import advice_notice, evidence_section, repeats_section
from cmms.reports.sections.costs import machine_costs_sections
from cmms.reports.sections.figures import headline_tiles, indicators_table, months_section, time_table
from cmms.reports.sections.links import NO_LINKS, Links
from cmms.reports.sections.losses import loss_sections, outside_shifts, shift_table
from cmms.reports.sections.samples import Levels, sample_sections
from cmms.reports.terms import period_title


def machine_head(report: MachineReport) -> list[Block]:
    """The advice, the main figures, and what to know before trusting them."""
    tiles = [headline_tiles(report.figures)] if report.covered else []
    return [*advice_notice(report), *tiles, *coverage_remarks(report), *warnings_notice(report.warnings)]


def coverage_remarks(report: MachineReport, *, calendar: bool = True) -> list[Block]:
    if report.covered is None:
        return [Paragraph(_("The machine has no record in this period."))]
    remarks = []
    if report.covered != report.figures.period:
        remarks.append(_("The figures cover %(days)s.") % {"days": period_title(report.covered)})
    if calendar and report.around_the_clock:
        remarks.append(_("The machine has no shift calendar, so it counts as required around the clock."))
    return [Paragraph(" ".join(remarks), small=True)] if remarks else []


def machine_sections(
    report: MachineReport, levels: Levels, links: Links = NO_LINKS, *, brief: bool = False
) -> list[Section]:
    """A `brief` one, for a machine among many, has no Pareto charts, and evidence only for advice to maintain."""
    figures = report.figures
    costs = machine_costs_sections(report.costs, figures.period, links, brief=brief)
    if report.covered is None:
        return costs
    daily = [daily_chart(report.days, links)] if report.days else []
    sections = [
        *costs,
        Section(_("Where the time went"), [*daily, time_table(figures, links)], key="time"),
        Section(_("Indicators"), [indicators_table(figures, levels.confidence, links)], key="indicators"),
    ]
    if report.months:
        sections.append(months_section(report.months, figures, levels.confidence, links))
    sections += loss_sections(figures.period, report.by_reason, report.by_component, links, charts=not brief)
    if len(report.by_shift) > 1:
        sections.append(
            Section(
                _("Shifts"),
                [shift_table(figures.period, report.by_shift), *outside_shifts(figures, report.by_shift)],
                key="shifts",
                stops_url=links.stops(figures.period),
            )
        )
    if figures.statistics:
        failures = links.stops(figures.period, "repair", begun=True)
        samples = sample_sections(figures.statistics, levels, figures.period)
        sections += [replace(each, stops_url=failures) for each in samples]
    advice = report.advice
    if advice and (repeats := repeats_section(advice, links)):
        sections.append(repeats)
    if advice and (advice.interval_hours or not brief) and (evidence := evidence_section(advice)):
        sections.append(evidence)
    return sections


def warnings_notice(warnings: tuple[str, ...]) -> list[Block]:
    return [Notice(_("Before you trust these figures"), warnings, "warn")] if warnings else []
