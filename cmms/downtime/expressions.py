"""What indexes of the log are built on. They take no parameter, or SQLite would not recognise them in a query."""

from typing import Any

from django.db import models
from django.db.models import Func

ENDLESS = 10**12


class Length(Func):
    """A stop's clock time in seconds, to the second; `ENDLESS` while it has no end."""

    output_field = models.FloatField()
    template = f"coalesce(round(date_part('epoch', %(expressions)s)), {ENDLESS})"
    arg_joiner = " - "

    def __init__(self) -> None:
        super().__init__("end", "start")

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        template = f"coalesce(round((julianday(%(expressions)s)) * 86400), {ENDLESS})"
        return self.as_sql(compiler, connection, template=template, arg_joiner=") - julianday(", **context)


class HasText(Func):
    output_field = models.BooleanField()
    template = "(%(expressions)s <> '')"
