from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from django.core.management.base import CommandParser
from django.utils.translation import gettext as _

from cmms.core.errors import InputError
from cmms.core.text import match_key
from cmms.exchange.arguments import add_reader_arguments, reader_options, zone_name
from cmms.reports.command import ReportCommand
from cmms.reports.options import ReportOptions, the_present

if TYPE_CHECKING:
    from cmms.reports.report import Report

_MOST_LISTED = 100


class Command(ReportCommand):
    help = "Report on a log file. Needs no database, and stores nothing."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--plant", type=Path, metavar="FILE", help="the plant file; default: machines from the log")
        add_reader_arguments(parser)
        super().add_arguments(parser)

    def build(self, wanted: ReportOptions, options: dict[str, Any]) -> "Report":
        from cmms.core.sheets.files import load_bytes
        from cmms.exchange.logs.reader import read_log
        from cmms.plant.file import read_plant_file
        from cmms.plant.spec import MachineSpec, PlantSpec
        from cmms.reports.build import report_from_log
        from reliability.clock import instant

        path: Path = options["log"]
        if options["output"] and options["output"].resolve() == path.resolve():
            raise InputError(_("The report would overwrite the log. Choose another --output."))
        given = read_plant_file(options["plant"]) if options["plant"] else None
        zone = zone_name(options, given.timezone if given else None)
        plant = given or PlantSpec(timezone=zone)
        reading = read_log(
            load_bytes(path),
            path.name,
            plant=plant,
            now=instant(the_present(wanted.as_of, plant.zone)),
            new_machines=not plant.machines,
            options=reader_options(options),
        )
        records, findings = reading.records, reading.findings
        for decision in findings.decisions:
            self.note(decision)
        notes = [warning.message for warning in findings.warnings]
        if findings.problem_count:
            notes.append(
                _("Rows that cannot be used, and are in no figure: %(bad)d of %(all)d.")
                % {"bad": findings.problem_count, "all": findings.problem_count + len(records)}
            )
            notes += findings.problem_lines(_MOST_LISTED)
        if not len(records) and (findings.problem_count or options["where"] or not plant.machines):
            raise InputError("\n".join([_("The file holds no stop that can be used."), *notes]))
        if not plant.machines:
            plant = replace(plant, machines=tuple(map(MachineSpec, sorted(records.machine.values, key=match_key))))
        return report_from_log(plant, records.as_log(plant), wanted, notes)
