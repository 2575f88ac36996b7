"""The report as the workbook that plants know: summary, index, months, normality test, charts and help."""

import io
from dataclasses import replace
from functools import partial

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from cmms.core import formats
from cmms.reports.brief.losses import headline, lead
from cmms.reports.brief.next_steps import next_section
from cmms.reports.charts import MUTED
from cmms.reports.charts.time import DOWNTIME, coefficients_chart, downtime_chart
from cmms.reports.costs.groups import together
from cmms.reports.document import Cell, Paragraph, Section, Table
from cmms.reports.formats.workbook import data
from cmms.reports.formats.workbook.normality import normality_sheet
from cmms.reports.formats.workbook.sheets import Book, NativeCharts, SheetWriter
from cmms.reports.report import Figures, MachineReport, Report
from cmms.reports.sections import detailed, machines_table, open_questions, plant_sections, ranked, report_titles
from cmms.reports.sections.advice import what_to_do
from cmms.reports.sections.costs import charges_table, missing_notice, plant_costs_sections
from cmms.reports.sections.figures import by_year, comparison_table, months_section
from cmms.reports.sections.glossary import glossary
from cmms.reports.sections.links import NO_LINKS
from cmms.reports.sections.losses import loss_sections
from cmms.reports.sections.machine import machine_head, machine_sections, warnings_notice
from cmms.reports.sections.samples import Levels, subjects
from cmms.reports.standard_terms import standard_terms
from cmms.reports.terms import machine_title, period_title

_BARS = 10
_MOST_CHARGES = 20_000


def render(report: Report) -> bytes:
    file = io.BytesIO()
    with standard_terms(), Book(file) as book:
        _Writer(book, report).write()
    return file.getvalue()


class _Writer:
    def __init__(self, book: Book, report: Report) -> None:
        self.report, self.levels = report, Levels(report.coverage, report.confidence)
        self.several, self.shown = len(report.machines) != 1, detailed(report)
        self.yearly = len(report.months) > 12
        self.titles = report_titles(report)
        book.set_properties({"title": f"{self.titles.title} · {self.titles.subtitle}"})

        self.summary = SheetWriter(book, _("Yearly summary") if report.period.is_year else _("Summary"))
        self.index = SheetWriter(book, _("Index"))
        self.parts = [(SheetWriter(book, self._name(part)), part) for part in self._parts(report.total, report.months)]
        self.normality = normality_sheet(book, report)
        self.costs = SheetWriter(book, _("Costs")) if together(report.costs).both.total else None
        self.charts = SheetWriter(book, _("Charts"))
        self.help = SheetWriter(book, _("Help"))
        self.days = data.days_sheet(book) if any(machine.days for machine in self.shown) else None
        self.months = data.months_sheet(book) if report.months else None
        self.values = data.values_sheet(book)

    def write(self) -> None:
        self._write_index()
        split = [(each, self._parts(each.figures, each.months)) for each in ranked(self.report)]
        for place, (sheet, total) in enumerate(self.parts):
            self._write_part(sheet, total, [(machine, parts[place]) for machine, parts in split])
        self._write_summary()
        if self.costs:
            self._write_costs(self.costs)
        self._write_charts()
        self._begin(self.help, _("Help"))
        self.help.paragraph(_("The workbook holds results, not formulas. After a change to the log, make it again."))
        self.help.sections([glossary(self.report)], {})

    def _parts(self, whole: Figures, months: tuple[Figures, ...]) -> list[Figures]:
        """What gets a sheet: each month, or for a longer period each year."""
        return by_year(months, self.report.confidence) if self.yearly else list(months or [whole])

    def _name(self, part: Figures) -> str:
        day = part.period.first_day
        return _("Year %(year)s") % {"year": day.year} if self.yearly else str(capfirst(formats.month(day)))

    def _begin(self, sheet: SheetWriter, title: str) -> None:
        sheet.heading(title, 18)
        sheet.paragraph(self.titles.subtitle, font_color=MUTED)
        if sheet is not self.index:
            sheet.link(self.index)
        sheet.row += 1

    def _write_index(self) -> None:
        index = self.index
        self._begin(index, self.titles.title)
        index.heading(_("Contents"), 12)
        for sheet, description in (
            (self.summary, _("The whole period: figures, limits and advice")),
            *((sheet, period_title(part.period)) for sheet, part in self.parts),
            (self.normality, _("Whether the times between failures and the repair times may be normal")),
            (self.costs, _("Costs by machine, type, area and month, and the orders behind them")),
            (self.charts, _("Months side by side, and the largest losses")),
            (self.help, _("How to read this report")),
            *((sheet, _("The data behind the charts")) for sheet in (self.days, self.months, self.values)),
        ):
            if sheet:
                index.link(sheet, description)
        index.row += 1
        index.paragraph(self.titles.footer, font_color=MUTED)

    def _write_part(self, sheet: SheetWriter, total: Figures, machines: list[tuple[MachineReport, Figures]]) -> None:
        period = total.period
        self._begin(sheet, period_title(period))
        rows = ((Cell(machine.machine.code), figures) for machine, figures in machines)
        sheet.blocks([comparison_table(_("Machine"), rows, total if self.several else None)], {})
        if self.yearly:
            months = [month for month in self.report.months if month.period.first_day.year == period.first_day.year]
            sheet.sections([months_section(months, total, self.report.confidence)], {})
            return
        codes = {machine.machine.code for machine in self.shown}
        for machine, figures in machines:
            if machine.machine.code in codes and figures.hours.calendar:
                days = tuple(pair for pair in machine.days if period.first_day <= pair[0] <= period.last_day)
                month = MachineReport(machine.machine, period, machine.around_the_clock, figures, days=days)
                sheet.heading(machine_title(machine.machine), 15)
                sheet.sections(machine_sections(month, self.levels), self._native_charts(month))

    def _write_summary(self) -> None:
        sheet, report = self.summary, self.report
        self._begin(sheet, sheet.name)
        sheet.sections(open_questions(report), {})
        if report.total.hours.calendar:
            sheet.heading(headline(report), 15)
            sheet.blocks([Paragraph(lead(report))], {})
        if self.several:
            ranking, *whole = plant_sections(report)
            sheet.sections([next_section(report), ranking], {})
            sheet.blocks(warnings_notice(report.other_warnings), {})
            sheet.sections([what_to_do(ranked(report), NO_LINKS), *whole], {})
        else:
            sheet.blocks(machine_head(replace(report.machines[0], warnings=report.other_warnings)), {})
        if not self.costs:
            sheet.blocks(missing_notice(self.report.costs), {})
        for machine in self.shown:
            if self.several:
                sheet.heading(machine_title(machine.machine), 15)
                sheet.blocks(machine_head(machine), {})
            # The days are charted on the months' sheets, as are the values of a report for one month.
            charts = self._native_charts(replace(machine, days=())) if machine.months else {}
            sheet.sections(machine_sections(replace(machine, costs=None), self.levels), charts)

    def _write_costs(self, sheet: SheetWriter) -> None:
        report = self.report
        self._begin(sheet, sheet.name)
        sheet.blocks(plant_costs_sections(report.costs, report.period, report.currency)[0].blocks, {})
        charges = [(machine.basis, charge) for machine in report.costs for charge in machine.charges]
        sheet.heading(_("The orders and stops behind these figures"), 15)
        if len(charges) > _MOST_CHARGES:
            charges = sorted(charges, key=lambda pair: -pair[1].sums.total)[:_MOST_CHARGES]
            sheet.paragraph(_("Only the %(count)d largest. The Costs page exports all.") % {"count": _MOST_CHARGES})
        sheet.table(charges_table(charges, report.period))

    def _write_charts(self) -> None:
        sheet, report = self.charts, self.report
        self._begin(sheet, sheet.name)
        if self.months:
            groups = [(machine.machine.code, machine.months) for machine in self.shown]
            for name, months in ([(_("All machines together"), report.months)] if self.several else []) + groups:
                rows = self.months.add(name, data.month_rows(months))
                sheet.heading(name, 15)
                sheet.chart(downtime_chart(months).title, data.time_chart(rows, "mm/yyyy", DOWNTIME))
                sheet.chart(coefficients_chart(months).title, data.coefficients_chart(rows))
        if self.several and report.machines:
            table = machines_table(report)
            self._write_ranking(
                Section(_("Machines by lost time"), [replace(table, rows=table.rows[:_BARS], total=())]), 2
            )
        for section in loss_sections(report.period, report.by_reason, report.by_component):
            self._write_ranking(section, 3)

    def _write_ranking(self, section: Section, hours_column: int) -> None:
        sheet, table = self.charts, section.blocks[-1]
        assert isinstance(table, Table)
        sheet.heading(section.title, 15)
        rows = data.Rows(sheet, sheet.row + 1, sheet.row + len(table.rows))
        sheet.table(table)
        sheet.chart("", data.ranking_chart(rows, hours_column))

    def _native_charts(self, machine: MachineReport) -> NativeCharts:
        """Also writes the data that they read."""
        code, figures = machine.machine.code, machine.figures
        charts = {}
        if self.days and machine.days:
            charts["days"] = partial(data.time_chart, self.days.add(code, data.day_rows(machine.days)), "d")
        for subject in subjects(figures.statistics) if figures.statistics else ():
            charts[subject.key] = partial(
                data.sample_chart, self.values.add(code, data.value_rows(figures.period, subject))
            )
        return charts
