"""How stored figures are named: by period, and by the edition of the code that computed them."""

import hashlib
import os
from collections.abc import Iterator
from datetime import date
from functools import cache
from importlib.metadata import version
from pathlib import Path

import cmms
import reliability
from cmms.reports.periods import Period

_PACKAGES = [Path(package.__path__[0]) for package in (cmms, reliability)]
# Public holidays, time zones and numerical routines are corrected between their releases.
_LIBRARIES = ("holidays", "tzdata", "numpy", "scipy")
_YEAR = 13

ALL_PERIODS = 0
"""A key below that of any period."""


@cache
def edition() -> str:
    """Changes with any module of the product, so figures that other code has stored are rebuilt and never read.

    All modules count, not only those that the figures import: some are found by name, and a migration can change
    the rows that figures rest on. The source is read once, by the first use of a stored figure.
    """
    digest = hashlib.sha256(" ".join(map(version, _LIBRARIES)).encode())
    for name, path in sorted(_modules()):
        # A checkout on Windows has other line ends, and is still the same code.
        source = path.read_bytes().replace(b"\r\n", b"\n")
        digest.update(f"\0{name}\0".encode() + source)
    return digest.hexdigest()


def _modules() -> Iterator[tuple[str, Path]]:
    """Named without the place of the installation, since a web server and its workers may each have their own."""
    for package in _PACKAGES:
        for folder, inner, files in os.walk(package):
            inner[:] = [name for name in inner if name != "__pycache__"]
            prefix = Path(folder).relative_to(package.parent).as_posix()
            for name in files:
                if name.endswith(".py") and not name.startswith("."):  # editors leave hidden lock files
                    yield f"{prefix}/{name}", Path(folder, name)


def month_key(day: date) -> int:
    return day.year * 100 + day.month


def period_key(period: Period) -> int:
    """Of a whole year, or else of the month in which the period begins."""
    return period.first_day.year * 100 + _YEAR if period.is_year else month_key(period.first_day)
