from functools import partial
from typing import TYPE_CHECKING, Any

from django.core.management.base import CommandParser

from cmms.core.commands import ProductCommand
from cmms.core.errors import InputError
from cmms.core.progress import progress_bar
from cmms.exchange.arguments import add_ask_argument, add_reader_arguments, reader_options
from cmms.exchange.asking import question_warning, read_asking, with_option
from cmms.exchange.list_arguments import site_to_import_into
from cmms.exchange.logs.options import ReaderOptions
from cmms.exchange.models import LogImport
from cmms.reports.options import parse_as_of, the_present

if TYPE_CHECKING:
    from cmms.exchange.imports.planning import ImportPlan

_MOST_LISTED = 100
_ROWS_WORTH_PROGRESS = 20_000


class Command(ProductCommand):
    help = "Store a log file: all of it or nothing. Importing it again adds only what is new."

    def add_arguments(self, parser: CommandParser) -> None:
        add_reader_arguments(parser)
        add_ask_argument(parser)
        parser.add_argument("--site", metavar="NAME", help="needed where there are several")
        parser.add_argument("--as-of", metavar="TIME", help="the present, for deciding what a blank end means")
        parser.add_argument("--dry-run", action="store_true", help="say what would be stored, and store nothing")
        parser.add_argument("--skip-invalid", action="store_true", help="store the good rows even if some are bad")
        parser.add_argument("--add-machines", action="store_true", help="add machines that the plant lacks")

    def run(self, **options: Any) -> None:
        from cmms.core.sheets.files import load_bytes, read_grids
        from cmms.exchange.imports.mappings import recall_aliases
        from cmms.exchange.imports.meanwhile import until_settled
        from cmms.exchange.imports.planning import plan_import

        site = site_to_import_into(options)
        reader = ReaderOptions(aliases=recall_aliases(site)).merged(reader_options(options))
        present = the_present(parse_as_of(options["as_of"]) if options["as_of"] else None, site.zone)
        content, is_first = load_bytes(options["log"]), True

        def attempt() -> "ImportPlan":
            nonlocal reader, is_first
            if not is_first:
                self.note("The log has changed meanwhile, so the file is compared with it again.")
            grids = read_grids(content, encoding=reader.encoding)
            name, may_add = options["log"].name, options["add_machines"]
            read = partial(plan_import, site, grids, name, now=present, add_machines=may_add)
            plan, reader = read_asking(read, reader, ask=options["ask"], say=self.note)
            del grids, read
            is_first = False
            self._explain_and_check(plan, skip_invalid=options["skip_invalid"])
            if not options["dry_run"] and len(plan.records):
                self._store(plan, LogImport(name=name, options=reader.as_json(), skip_invalid=options["skip_invalid"]))
            return plan

        self.stdout.write(
            "{prefix}Stops added: {added}, updated: {updated}, already stored: {unchanged}, left alone: {left_alone}, "
            "invalid: {invalid}. Machines added: {machines}.".format(
                prefix="Dry run, nothing stored. " * options["dry_run"], **until_settled(attempt).counts()
            )
        )

    def _explain_and_check(self, plan: "ImportPlan", *, skip_invalid: bool) -> None:
        findings = plan.findings
        warnings = (with_option(warning.message, warning.code) for warning in findings.warnings)
        for line in (*map(question_warning, plan.questions), *findings.decisions, *warnings):
            self.note(line)
        for line in (*map(str, plan.left_alone[:_MOST_LISTED]), *findings.problem_lines(_MOST_LISTED)):
            self.note(line)
        if findings.problem_count and not skip_invalid:
            hint = " --add-machines adds the machines that the plant lacks." if plan.lacks_machines else ""
            raise InputError(
                f"Nothing was stored. Rows with problems: {findings.problem_count}. "
                f"Correct them, or store the others with --skip-invalid.{hint}"
            )
        if findings.problem_count and not len(plan.records):
            raise InputError("Nothing was stored: the file holds no stop that can be used.")

    def _store(self, plan: "ImportPlan", record: LogImport) -> None:
        from cmms.exchange.imports.mappings import remember_aliases
        from cmms.exchange.imports.storing import store_plan

        def remember() -> None:
            remember_aliases(record.site, record.reader_options.aliases)

        is_long = len(plan.new) + len(plan.changes) >= _ROWS_WORTH_PROGRESS
        with progress_bar("Storing", note=self.note if is_long else None) as progress:
            store_plan(plan, record, actor=self.actor, progress=progress, along=remember)
