"""The pictures behind the advice: the cost curve, the probability plot and the trend."""

import numpy as np
from django.utils.translation import gettext as _

from cmms.core import formats
from cmms.reports.advice import amounts
from cmms.reports.advice.amounts import plain
from cmms.reports.advice.result import FailureTrend, LifeFit, MachineAdvice
from cmms.reports.charts import ACCENT, COLOURS, INK, MUTED, Chart
from cmms.reports.charts.axes import number_axis
from cmms.reports.charts.plot import Axis, Band, Dots, Mark, Plot, Polyline, Spot
from reliability.policy import CostCurve

_PAPER_SHARES = np.array([0.0001, 0.001, 0.01, 0.05, 0.2, 0.5, 0.9, 0.999])
_INTERVALS_TOLD = 30


def advice_charts(advice: MachineAdvice) -> list[Chart]:
    """Those that the data allow."""
    charts, policy = [], advice.policy
    if policy and policy.curve and policy.run_to_failure_cost_rate:
        charts.append(_cost_chart(policy.curve, policy.run_to_failure_cost_rate, advice.interval_hours))
    if advice.life and not (advice.lead and advice.lead.is_overhaul):  # an ageing machine's lives are not alike
        charts.append(_probability_chart(advice.life))
    if advice.trend and advice.trend.total_hours:
        charts.append(_trend_chart(advice.trend))
    return charts


def _cost_chart(curve: CostCurve, unmaintained: float, interval: float | None) -> Chart:
    def plot() -> Plot:
        intervals, (expected, range_) = curve.intervals, (_("Expected cost"), _("90% range"))
        cost, lower, upper = 100 * np.array([curve.cost_rates, curve.lower, curve.upper]) / unmaintained
        longest = min(intervals[-1], 6 * interval) if interval else intervals[-1]
        x = number_axis(0, longest, _("Interval of maintenance, operating hours"), grid=False)
        y = number_axis(0, max(200, 1.5 * cost.min()), "%", steps=4)
        marks: list[Mark] = [
            Band(intervals, lower, upper, label=range_),
            Polyline(intervals, cost, ACCENT, expected),
            Polyline([0, longest], 100, COLOURS["repair"], _("Running to failure"), 1.2, dashed=True),
        ]
        told = {hours: formats.hours(hours, 0 if longest > 100 else 1) for hours in _spread(intervals[0], longest)}
        if interval is not None:
            at = np.interp(interval, intervals, cost)
            told[interval] = _("Advised: %(hours)s h") % {"hours": amounts.interval(interval)}
            marks += [
                Polyline(interval, [0, at], INK, width=1, dashed=True),
                Dots(interval, at, INK, told[interval], 8),
            ]
        spots = []
        for hours, head in sorted(told.items()):
            middle, low, high = (float(np.interp(hours, intervals, row)) for row in (cost, lower, upper))
            shares = [formats.percent(value / 100, 0) for value in (middle, low, high)]
            if middle <= y.end:
                lines = [head, f"{expected}: {shares[0]}", f"{range_}: {shares[1]} – {shares[2]}"]
                spots.append(Spot(hours, middle, lines, value=middle))
        return Plot(x, y, marks, spots, clipped=True)

    caption = _(
        "Cost per operating hour, as a share of running to failure. Maintenance pays where the curve is below the "
        "dashed line."
    )
    return Chart("cost-curve", _("Cost by interval of maintenance"), plot, caption)


def _spread(shortest: float, longest: float) -> list[float]:
    rounded = (float(f"{longest * step / _INTERVALS_TOLD:.2g}") for step in range(1, _INTERVALS_TOLD + 1))
    return [hours for hours in rounded if shortest <= hours <= longest]


def _probability_chart(life: LifeFit) -> Chart:
    def height(shares: np.typing.ArrayLike) -> np.typing.NDArray[np.float64]:
        return np.log(-np.log1p(-np.asarray(shares, dtype=np.float64)))

    def plot() -> Plot:
        ages, heights = np.log(life.hours), height(life.shares_failed)
        ends, (low, high) = ages[[0, -1]] + [-0.26, 0.26], heights[[0, -1]] + [-0.5, 0.5]
        values = {"shape": formats.number(life.shape, 2), "scale": plain(life.scale)}
        fitted, middle = _("Weibull: shape %(shape)s, scale %(scale)s h") % values, len(heights) // 2
        marks = (
            Polyline(ends, life.shape * (ends - np.log(life.scale)), ACCENT, fitted),
            Polyline(
                ends, heights[middle] + ends - ages[middle], MUTED, _("Slope of random failures"), 1.2, dashed=True
            ),
            Dots(ages, heights, INK, _("Failures"), 4),
        )
        steps = (1, 2, 5) if ends[1] - ends[0] < np.log(1000) else (1,)
        ticks = [step * 10.0**power for power in range(-3, 7) for step in steps]
        ticks = [tick for tick in ticks if ends[0] <= np.log(tick) <= ends[1]]
        ticks = ticks or sorted({float(f"{end:.3g}") for end in (life.hours[0], life.hours[-1])})
        across = [(np.log(tick), formats.number(tick)) for tick in ticks]
        up = [(at, formats.number(100 * share)) for share in _PAPER_SHARES if low < (at := float(height(share))) < high]
        failed = _("Failed by then: %(share)s")
        spots = []
        for index, (hours, share) in enumerate(zip(life.hours, life.shares_failed, strict=True)):
            told = [life.origins.moment(index), formats.hours(hours), failed % {"share": formats.percent(share, 0)}]
            spots.append(Spot(ages[index], heights[index], told, life.origins.url(index), hours))
        x = Axis(ends[0], ends[1], across, _("Operating hours since renewal"))
        return Plot(x, Axis(low, high, up, _("Failed, %"), grid=True), marks, spots, clipped=True)

    caption = _("Dots on a straight line fit the Weibull model. A line steeper than the dashed one means wear-out.")
    return Chart("probability-plot", _("Weibull probability plot"), plot, caption)


def _trend_chart(trend: FailureTrend) -> Chart:
    def plot() -> Plot:
        last, so_far = trend.counts[-1], _("Failures so far")
        marks = (
            Polyline(
                [0, *np.repeat(trend.hours, 2), trend.total_hours], np.repeat([0, *trend.counts], 2), ACCENT, so_far
            ),
            Polyline([0, trend.total_hours], [0, last], MUTED, _("Steady rate"), 1.2, dashed=True),
        )
        spots = []
        for index, (hours, count) in enumerate(zip(trend.hours, trend.counts, strict=True)):
            told = [trend.origins.moment(index), f"{so_far}: {formats.number(count)}"]
            spots.append(Spot(hours, count, told, trend.origins.url(index), count))
        x = number_axis(0, trend.total_hours, _("Operating hours since the record began"), grid=False)
        return Plot(x, number_axis(0, last * 1.05, steps=4), marks, spots, height=150)

    if trend.direction and not trend.is_clear:
        doubt = _("The line bends a little. One steady machine in twenty shows as much by chance.")
        return Chart("trend", _("Trend of failures"), plot, doubt)
    verdicts = {
        "worsening": _("The line bends upwards: failures are becoming more frequent."),
        "improving": _("The line flattens: failures are becoming rarer."),
        None: _("No trend stands out from chance."),
    }
    return Chart("trend", _("Trend of failures"), plot, verdicts[trend.direction])
