from typing import Any

from django.core.management.base import CommandError, CommandParser

from cmms.core.commands import ProductCommand
from cmms.core.progress import progress_bar
from cmms.core.sweeps import SweepError
from cmms.plant.from_database import find_site
from cmms.plant.models import Machine


class Command(ProductCommand):
    help = "Compute all stored figures anew from the log. Celery workers help, where there are any."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--site", metavar="NAME", help="default: all sites")

    def run(self, **options: Any) -> None:
        from cmms.operations.rebuild import rebuild_figures

        machines = Machine.objects.filter(site=find_site(options["site"])) if options["site"] else Machine.objects.all()
        # Machines of one type then follow each other, and share the work on their pooled lives.
        ids = list(machines.order_by("site", "type", "pk").values_list("pk", flat=True))
        with progress_bar("Rebuilding") as progress:
            try:
                rebuild_figures(ids, progress=progress)
            except SweepError as error:
                raise CommandError(f"The other machines are done, but not all: {error}.") from error
        self.stdout.write(f"Machines rebuilt: {len(ids)}.")
