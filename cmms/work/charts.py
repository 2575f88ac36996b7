"""A meter's readings with its limits and trend."""

from datetime import datetime, time, timedelta
from typing import Any

from django.utils.translation import gettext as _

from cmms.core import formats
from cmms.reports.charts import ACCENT, COLOURS, MUTED, Chart
from cmms.work.models import Meter
from cmms.work.trend import WINDOW, recent_points, trend_of

_DAY = timedelta(days=1)
_TICKS = 5


def meter_chart(meter: Meter) -> Chart:
    points, trend, zone = recent_points(meter), trend_of(meter), meter.machine.site.zone

    def draw(axes: Any) -> None:
        for limit in (meter.lower_limit, meter.upper_limit):
            if limit is not None:
                axes.axhline(limit, color=COLOURS["repair"], linewidth=1, label=_("Limit"))
        axes.set_ylabel(meter.unit)
        if not points:
            return
        first, end = points[0][0], points[-1][0]
        days = [(at - first) / _DAY for at, _value in points]
        axes.plot(days, [value for _at, value in points], "o-", color=ACCENT, ms=3, lw=0.7, label=_("Readings"))
        if trend and trend.significant:
            if trend.reaches:
                end = max(end, min(datetime.combine(trend.reaches, time(23), zone), end + WINDOW))
            line = [((at - first) / _DAY, trend.at(at)) for at in (trend.first, end)]
            axes.plot(*zip(*line, strict=True), "--", color=MUTED, label=_("Trend"))
        length = (end - first) / _DAY
        ticks = sorted({length * step / (_TICKS - 1) for step in range(_TICKS)})
        label = formats.day if length >= _TICKS else formats.moment
        axes.set_xticks(ticks, [label(first + tick * _DAY, zone) for tick in ticks])
        axes.margins(x=0.07)

    return Chart("readings", meter.name, draw)
