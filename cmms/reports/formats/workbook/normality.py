"""The sheet of normality tests: a row for each machine, period and sample."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from cmms.reports.document import Cell, Column
from cmms.reports.formats.workbook.data import FlatSheet
from cmms.reports.formats.workbook.sheets import Book
from cmms.reports.report import MachineReport, Report
from cmms.reports.sections.samples import normality_sentence, subjects, withheld_sentence
from cmms.reports.terms import in_hours


def normality_sheet(book: Book, report: Report) -> FlatSheet:
    columns = [
        Column(_("Period"), numeric=False),
        Column(_("Sample"), numeric=False),
        Column(_("Count")),
        Column(in_hours(_("Mean"))),
        Column(in_hours(_("Standard deviation"))),
        Column("Shapiro-Wilk p"),
        Column(_("What it means"), numeric=False),
    ]
    sheet = FlatSheet(book, _("Normality test"), columns)
    sheet.grid.set_column(len(columns), len(columns), 110)
    sheet.grid.set_landscape()
    for machine in report.machines:
        sheet.add(machine.machine.code, _rows(machine))
    return sheet


def _rows(machine: MachineReport) -> Iterator[list[Cell]]:
    for figures in (machine.figures, *machine.months):
        if figures.statistics is None or not figures.hours.calendar:
            continue
        for subject in subjects(figures.statistics):
            sample = subject.sample
            withheld = figures.statistics.times_withheld and subject.key == "runs"
            yield [
                Cell(str(figures.period)),
                Cell(subject.title),
                Cell.number(None if withheld else sample.n),
                Cell.number(sample.mean, 2),
                Cell.number(sample.sd, 2),
                Cell.number(sample.normality.p_value if sample.normality else None, 4),
                Cell(withheld_sentence() if withheld else normality_sentence(sample)),
            ]
