"""A machine's shifts and stops on the wall clock: a row for each day."""

from collections import Counter
from datetime import date, timedelta
from typing import TYPE_CHECKING

import numpy as np
from django.utils import dateformat
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from cmms.core import formats
from cmms.downtime.log import CATEGORY_OF_KIND
from cmms.reports.charts import COLOURS, INK, MUTED, Chart
from cmms.reports.charts.bars import add_bars
from cmms.reports.charts.time import OPERATING_COLOUR
from cmms.reports.periods import Period
from cmms.reports.records import MachineRecord
from cmms.reports.terms import category_name
from reliability.clock import HOUR, Instants, day_number, from_wall_clock
from reliability.intervals import Intervals
from reliability.stops import Kind

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Floats = NDArray[np.float64]

_OFF_SHIFT = "#e9edf1"
_ROWS_NAMED = 35
_THINNEST_HOURS = 0.04
_HOURS_PER_NAME = 4


class WallClock:
    """Places instants on the days of a period. An hour that occurs twice is drawn in the width of one."""

    def __init__(self, record: MachineRecord, days: Period) -> None:
        self._hours = np.arange(days.length * 24 + 1)
        self._instants = from_wall_clock((self._hours + day_number(days.first_day) * 24) * HOUR, record.plant.zone)
        self._midnights = self._instants[::24]

    def points(self, moments: Instants) -> tuple[Floats, Floats]:
        """The row and the hour of each instant that lies in the period."""
        inside = moments[(moments >= self._instants[0]) & (moments < self._instants[-1])]
        return np.divmod(np.interp(inside, self._instants, self._hours), 24)

    def pieces(self, times: Intervals) -> tuple[Floats, Floats, Floats]:
        """The row, the first hour and the last hour of each stretch, cut at midnight."""
        times = times.clip(int(self._instants[0]), int(self._instants[-1]))
        cuts = np.unique(np.concatenate([times.start, times.end, self._midnights]))
        inside = times.contains(cuts[:-1])
        rows, left = self.points(cuts[:-1][inside])
        return rows, left, np.minimum(24, np.interp(cuts[1:][inside], self._instants, self._hours) - rows * 24)


def timeline_chart(record: MachineRecord, days: Period) -> Chart:
    named = days.length <= _ROWS_NAMED

    def draw(axes: "Axes") -> None:
        clock, ledger, stops = WallClock(record, days), record.ledger, record.ledger.stops
        half = 0.42 if named else 0.5

        def layer(times: Intervals, colour: str, **style: object) -> None:
            rows, left, right = clock.pieces(times)
            across = (left, np.maximum(right, left + _THINNEST_HOURS))
            add_bars(axes, across, (rows - half, rows + half), facecolor=colour, **style)

        whole = Intervals.of([ledger.start], [ledger.end])
        layer(whole, _OFF_SHIFT, label=category_name("off"))
        for kind in reversed(Kind):
            logged = Intervals.of(stops.start[stops.kind == kind], stops.end[stops.kind == kind])
            layer((logged & whole) - ledger.required, COLOURS[CATEGORY_OF_KIND[kind]], alpha=0.3)
        layer(ledger.operating, OPERATING_COLOUR, label=category_name("operating"))
        for kind in Kind:
            category = CATEGORY_OF_KIND[kind]
            layer(ledger.downtime[kind], COLOURS[category], label=category_name(category))
        rows, hours = clock.points(stops.start[(stops.end == stops.start) & whole.contains(stops.start)])
        if len(rows):
            axes.plot(hours, rows, "x", color=INK, markersize=3, label=_("Length unknown"))
        _mark_shifts(axes, record, clock, whole, half)
        _mark_rows(axes, [days.first_day + timedelta(days=row) for row in range(days.length)])
        axes.set_xticks(range(0, 25, 2), [f"{hour}:00" for hour in range(0, 25, 2)])
        axes.set_xlim(0, 24)
        axes.grid(visible=False)

    caption = _("A thin line marks the start of a shift. A stop outside the shifts is pale: it loses no time.")
    return Chart("timeline", _("Shifts and stops, day by day"), draw, caption, height=min(5.4, 1 + 0.135 * days.length))


def _mark_shifts(axes: "Axes", record: MachineRecord, clock: WallClock, whole: Intervals, half: float) -> None:
    schedule, usual = record.schedule, Counter[tuple[float, str]]()
    for name in filter(None, dict.fromkeys(schedule.shift_name)):
        starts = schedule.shift_start[schedule.shift_name == name]
        rows, hours = clock.points(starts[whole.contains(starts)])
        add_bars(axes, (hours, hours + 0.025), (rows - half, rows + half), facecolor=MUTED)
        usual.update((hour, name) for hour in hours.round(2).tolist())
    written: list[float] = []
    for (hour, name), count in usual.most_common():
        # Crews that take turns at one hour cannot be named above it.
        owns_the_hour = count > 0.6 * sum(n for (other, _name), n in usual.items() if other == hour)
        if owns_the_hour and all(abs(hour - other) >= _HOURS_PER_NAME for other in written):
            written.append(hour)
            label = Truncator(name).chars(12)
            axes.text(hour, 1.003, label, transform=axes.get_xaxis_transform(), va="bottom", color=MUTED, size=7)


def _mark_rows(axes: "Axes", days: list[date]) -> None:
    if len(days) <= _ROWS_NAMED:
        marks = {row: dateformat.format(day, "D j") for row, day in enumerate(days)}
    else:
        marks = {
            row: formats.day(day) for row, day in enumerate(days) if day.day == 1 or (day.day == 15 and len(days) < 130)
        }
    axes.set_yticks(list(marks), list(marks.values()), size=7)
    axes.set_ylim(len(days) - 0.5, -0.5)
