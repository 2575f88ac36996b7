"""Bounds on what forms and the API accept, so that a slip of the finger never reaches the database."""

from datetime import date

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cmms.core.errors import InputError
from cmms.core.years import check_year

LARGEST_INTEGER = 2**63 - 1
LARGEST_NUMBER = 1e15

NEEDS_OFFSET = gettext_lazy("Write the time with its offset, as in 2025-03-05T14:30:00+01:00 or 2025-03-05T13:30:00Z.")


def plausible_date(value: date) -> None:
    try:
        check_year(value, "")
    except InputError as error:
        raise ValidationError(error.message, code="year") from error


def plausible_number(value: float) -> None:
    if not abs(value) <= LARGEST_NUMBER:
        raise ValidationError(_("This number is too large."), code="size")
