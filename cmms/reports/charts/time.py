"""Charts along the calendar: where the hours went, and the coefficients month by month."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

import numpy as np
from django.utils import dateformat
from django.utils.translation import gettext as _

from cmms.core import formats
from cmms.reports.charts import ACCENT, COLOURS, Chart
from cmms.reports.charts.bars import add_bars
from cmms.reports.report import Figures
from cmms.reports.terms import category_name
from reliability.ledger import Hours

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DOWNTIME = ("repair", "maintenance", "tool", "standby")
OPERATING_COLOUR = "#a9d3bc"
"""Paler than elsewhere: it fills most of a chart, and downtime must stand out from it."""


def hours_by_category(hours: Hours) -> dict[str, float]:
    """These add up to the required time, so standby is without tool failures."""
    return {
        "repair": hours.repair,
        "maintenance": hours.maintenance,
        "tool": hours.tool_failure,
        "standby": max(0.0, hours.standby - hours.tool_failure),
        "operating": hours.operating,
    }


def colour_of(category: str) -> str:
    return OPERATING_COLOUR if category == "operating" else COLOURS[category]


def daily_chart(days: Sequence[tuple[date, Hours]]) -> Chart:
    def draw(axes: "Axes") -> None:
        _stack(axes, [hours for _day, hours in days], (*DOWNTIME, "operating"))
        _mark_days(axes, [day for day, _hours in days])

    return Chart("days", _("Required time by day"), draw, height=2.3)


def monthly_chart(months: Sequence[Figures]) -> Chart:
    def draw(axes: "Axes") -> None:
        _stack(axes, [month.hours for month in months], (*DOWNTIME, "operating"))
        _mark_months(axes, [month.period.first_day for month in months])

    return Chart("months", _("Required time by month"), draw, height=2.3)


def downtime_chart(months: Sequence[Figures]) -> Chart:
    def draw(axes: "Axes") -> None:
        _stack(axes, [month.hours for month in months], DOWNTIME)
        _mark_months(axes, [month.period.first_day for month in months])

    return Chart("downtime", _("Lost time by month"), draw, height=2.1)


def coefficients_chart(months: Sequence[Figures]) -> Chart:
    lines = [
        ("availability", _("Availability"), ACCENT, "o-"),
        ("technical_utilisation", _("Technical utilisation"), COLOURS["tool"], "s--"),
        ("utilisation", _("Utilisation"), COLOURS["standby"], "^:"),
    ]
    caption = ""
    if not any(month.hours.maintenance or month.hours.standby for month in months):
        lines, caption = lines[:1], _("With no maintenance or standby, both utilisations equal the availability.")

    def draw(axes: "Axes") -> None:
        for order, (name, label, colour, style) in enumerate(lines):
            shares = np.array([getattr(month.indicators, name) for month in months], dtype=np.float64)
            marked = style if len(months) <= 36 else style[1:]
            axes.plot(100 * shares, marked, color=colour, label=label, markersize=3.5, zorder=5 - order, clip_on=False)
        lowest = axes.get_ylim()[0]
        axes.set_ylim(max(0, min(lowest - (100 - lowest) / 10, 98)), 100)
        axes.set_ylabel("%")
        _mark_months(axes, [month.period.first_day for month in months])

    return Chart("coefficients", _("Availability and utilisation by month"), draw, caption, height=2.1)


def _mark_days(axes: "Axes", days: Sequence[date]) -> None:
    if len(days) > 70:
        firsts = [(place, day) for place, day in enumerate(days) if day.day == 1]
        marks = {place: dateformat.format(day, "M") for place, day in firsts}
    elif days[0].month == days[-1].month:
        marks = {place: str(day.day) for place, day in enumerate(days)}
    else:
        every = 1 + len(days) // 8
        marks = {place: formats.day(days[place]) for place in range(0, len(days) - every // 2, every)}
    axes.set_xticks(list(marks), list(marks.values()))
    axes.set_xlim(-0.6, len(days) - 0.4)


def _mark_months(axes: "Axes", months: Sequence[date]) -> None:
    if len(months) > 24:
        every = 1 + len(months) // 144
        januaries = ((place, month) for place, month in enumerate(months) if month.month == 1)
        marks = {place: str(month.year) for place, month in januaries if month.year % every == 0}
    else:
        form = "M" if months[0].year == months[-1].year else "n/y"
        marks = {at: dateformat.format(months[at], form) for at in range(0, len(months), 1 + len(months) // 14)}
    axes.set_xticks(list(marks), list(marks.values()))
    axes.set_xlim(-0.6, len(months) - 0.4)


def _stack(axes: "Axes", parts: Sequence[Hours], categories: Sequence[str]) -> None:
    split = [hours_by_category(part) for part in parts]
    width = 0.8 if len(parts) <= 130 else 1.0
    left, bottom = np.arange(len(parts)) - width / 2, np.zeros(len(parts))
    for category in categories:
        top = bottom + [part[category] for part in split]
        style = {"facecolor": colour_of(category), "label": category_name(category)}
        add_bars(axes, (left, left + width), (bottom, top), **style)
        bottom = top
    axes.set_ylim(0, max(1.0, bottom.max() * 1.04))
    axes.set_ylabel(_("hours"))
