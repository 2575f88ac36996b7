"""The rows of the table of role × URL × status. Each app lists its own in tests/access/<app>.py."""

from dataclasses import dataclass, field
from importlib import import_module

from django.urls import resolve, reverse

from cmms.accounts.models import Role
from tests.support.files import find_files

APPS = [path.stem for path in find_files("tests/access", "*.py")]

ADMINISTRATORS = frozenset({Role.ADMINISTRATOR})
MANAGERS = ADMINISTRATORS | {Role.MANAGER}
MAINTAINERS = MANAGERS | {Role.TECHNICIAN}
LOGGERS = MAINTAINERS | {Role.OPERATOR}
REPORT_READERS = MAINTAINERS | {Role.READ_ONLY}
SIGNED_IN = frozenset(Role)
PUBLIC = SIGNED_IN | {None}
# Everybody above works at one site. This is an administrator of all sites.
OWNERS = frozenset({"owner"})


@dataclass
class Row:
    """Who may GET a URL (`read`; None if it has no GET), and who may send it anything else (`write`).

    A page's `write` defaults to its `read`. `kwargs` and `query` name objects of one site, so people of another
    site must get a 404 for `kwargs`, unless the row is `shared`, and must never see that site's machine or name.
    """

    name: str
    read: frozenset | None
    write: frozenset | None = None
    kwargs: dict = field(default_factory=dict)
    query: str = ""
    status: int = 200
    shared: bool = False
    methods: dict = field(default_factory=dict)
    """Who may use a method for which `write` does not hold, such as {"delete": MANAGERS}."""

    @property
    def is_api(self):
        return self.name.startswith("api:")

    @property
    def path(self):
        return reverse(self.name, kwargs=self.kwargs)

    @property
    def url(self):
        return f"{self.path}?{self.query}" if self.query else self.path

    @property
    def view(self):
        return resolve(self.path).func


def rows_of(app, site, machine):
    """Also stores the objects that the rows name."""
    return import_module(f"tests.access.{app}").rows(site, machine)
