from argparse import ArgumentParser
from typing import Any

from cmms.accounts.models import User
from cmms.accounts.tokens import issue_token
from cmms.core.commands import ProductCommand
from cmms.core.errors import InputError
from cmms.core.text import did_you_mean


class Command(ProductCommand):
    help = "Print a new API token that acts as the given person."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--name", default="command line", help="what the token is for")
        parser.add_argument("--read-only", action="store_true")

    def run(self, **options: Any) -> None:
        people = {person.username: person for person in User.objects.filter(is_active=True)}
        username = options["username"]
        if username not in people:
            raise InputError(f'Nobody signs in as "{username}".{did_you_mean(username, people)}')
        self.stdout.write(issue_token(people[username], options["name"], read_only=options["read_only"])[1])
