"""The years in which any date that the product takes must lie. Others are typing errors."""

from datetime import date

from django.utils.translation import gettext as _

from cmms.core.errors import InputError

YEARS = range(1900, 2200)


def check_year(day: date | None, field: str) -> None:
    if day is not None and day.year not in YEARS:
        message = _("The year must be from %(first)d to %(last)d.") % {"first": YEARS[0], "last": YEARS[-1]}
        raise InputError(message, field=field)
