"""Dates that repeat every so many days, weeks, months or years."""

import calendar
from dataclasses import dataclass
from datetime import date

_DAYS = {"day": 1, "week": 7}
_MONTHS = {"month": 1, "year": 12}


@dataclass(frozen=True)
class Rhythm:
    """Every date is counted from the anchor, never from the one before: 31 January, 28 February, 31 March."""

    anchor: date
    count: int
    unit: str

    def after(self, day: date) -> date:
        """The first date that is later than `day`."""
        if day < self.anchor:
            return self.anchor
        if self.unit in _DAYS:
            passed = (day - self.anchor).days // (self.count * _DAYS[self.unit])
        else:
            months = (day.year - self.anchor.year) * 12 + day.month - self.anchor.month
            passed = months // (self.count * _MONTHS[self.unit])
        return self._nth(passed) if self._nth(passed) > day else self._nth(passed + 1)

    def includes(self, day: date) -> bool:
        return self.after(date.fromordinal(day.toordinal() - 1)) == day

    def _nth(self, steps: int) -> date:
        if self.unit in _DAYS:
            return date.fromordinal(self.anchor.toordinal() + steps * self.count * _DAYS[self.unit])
        year, month = divmod(self.anchor.month - 1 + steps * self.count * _MONTHS[self.unit], 12)
        year += self.anchor.year
        return date(year, month + 1, min(self.anchor.day, calendar.monthrange(year, month + 1)[1]))
