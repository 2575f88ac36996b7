from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from cmms.core.commands import ProductCommand


class Command(ProductCommand):
    help = "Store the site, calendars and machines of a plant file. Safe to repeat."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="the plant file (TOML)")

    def run(self, **options: Any) -> None:
        from cmms.exchange.plant_loading import load_plant
        from cmms.plant.file import read_plant_file

        site, changes = load_plant(read_plant_file(options["file"]), actor=self.actor)
        for change in changes:
            self.note(change)
        self.stdout.write(f"{site.name} is as the file says. Machines: {site.machines.count()}.")
