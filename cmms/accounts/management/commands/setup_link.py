from typing import Any

from cmms.accounts.first_run import setup_link
from cmms.core.commands import ProductCommand
from cmms.core.errors import InputError


class Command(ProductCommand):
    help = "Print the one-time link that creates the first administrator."

    def run(self, **options: Any) -> None:
        link = setup_link()
        if link is None:
            raise InputError("There is an administrator already. `cmms changepassword NAME` sets a forgotten password.")
        self.stdout.write(link)
