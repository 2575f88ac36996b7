from datetime import UTC, datetime
from typing import Any

from django.core.management.base import CommandError, CommandParser

from cmms.core.commands import ProductCommand
from cmms.operations.runner import run_all
from cmms.plant.models import Site
from cmms.reports.options import parse_as_of, the_present


class Command(ProductCommand):
    help = "Do all due background work once: figures, summaries, mail and the rest. Safe to repeat and to overlap."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--as-of", metavar="TIME", help='the present, in site time: "2025-11-18 12:00"')

    def run(self, **options: Any) -> None:
        errors = run_all(None if options["as_of"] is None else self._present(parse_as_of(options["as_of"])))
        if errors:
            failed = "; ".join(f"{name} ({error})" for name, error in errors.items())
            raise CommandError(f"The other jobs are done, but these failed: {failed}.")

    def _present(self, as_of: datetime) -> datetime:
        zones = [site.zone for site in Site.objects.order_by("pk")]
        if len(set(zones)) > 1 and not as_of.tzinfo:
            self.note(f"The sites are in different time zones; --as-of is read in {zones[0]}, that of the first.")
        return the_present(as_of, zones[0] if zones else UTC)
