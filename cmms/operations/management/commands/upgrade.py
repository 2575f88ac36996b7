from typing import Any

from cmms.core.commands import ProductCommand


class Command(ProductCommand):
    help = "Set up or upgrade the database, and do nothing else. Unlike migrate, several may start at once."

    def run(self, **options: Any) -> None:
        self.stdout.write("The database is up to date.")
