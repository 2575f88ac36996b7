"""Time zones and public holidays."""

from datetime import date
from functools import cache, lru_cache
from zoneinfo import available_timezones

from django.utils.translation import gettext as _

from cmms.core.errors import InputError
from cmms.core.text import did_you_mean


@cache
def timezone_names() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"})


def checked_timezone(name: str) -> str:
    """The zone's name as the time zone database spells it."""
    for known in timezone_names():
        if known.lower() == name.strip().lower():
            return known
    message = _('"%(name)s" is not a time zone; use a name such as Europe/Prague.') % {"name": name}
    raise InputError(message + did_you_mean(name, timezone_names()), field="timezone")


def checked_holidays(region: str) -> str:
    """A country or country-region code for which holidays are known, or nothing."""
    country, dash, part = region.strip().partition("-")
    code = country.upper() + dash + (part.upper() if len(part) <= 3 else part)
    try:
        public_holidays(code, 2025)
    except NotImplementedError as error:
        message = _('No public holidays are known for "%(code)s"; use a code such as CZ or DE-BY.') % {"code": region}
        raise InputError(message, field="holidays") from error
    return code


@lru_cache(maxsize=1024)
def public_holidays(region: str, year: int) -> frozenset[date]:
    if not region:
        return frozenset()
    import holidays  # slow to import

    country, _dash, part = region.partition("-")
    if not (country.isalpha() and country.isupper() and len(country) in (2, 3)):
        raise NotImplementedError(region)
    return frozenset(holidays.country_holidays(country, subdiv=part or None, years=year))
