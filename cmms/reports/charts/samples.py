"""A sample in order of time, beside each family of its limits."""

from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from cmms.reports.charts import ACCENT, INK, MUTED, Chart
from reliability.samples import Sample

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Where the longest time is this many medians, a linear scale would press all the others into one line.
_SKEWED = 25
# Of the dots that would fall into one cell of this grid, one is drawn.
_GRID = (70, 45)


def sample_chart(name: str, title: str, sample: Sample) -> Chart:
    """For a sample of two or more values."""
    tolerance, extremes = sample.tolerance, sample.distribution_free
    assert tolerance is not None
    assert extremes is not None
    values = np.array(sample.values)
    median = float(np.median(values))
    logarithmic = median > 0 and extremes.max > _SKEWED * median

    def draw(normal: "Axes", free: "Axes") -> None:
        top = max(tolerance.upper, extremes.max, 0.01)
        if logarithmic:
            linear_to = 10 ** (np.floor(np.log10(median)) - 1)
            normal.set_yscale("symlog", linthresh=linear_to, linscale=0.5)
        normal.set_ylim(0, top * (1.5 if logarithmic else 1.06))
        normal.set_ylabel(_("hours"))
        heights = normal.yaxis.get_transform().transform(values)
        shown = _distinct_dots(heights)
        panels = (
            (normal, _("Normal limits"), max(0.0, tolerance.lower), tolerance.upper),
            (free, _("Distribution-free limits"), extremes.min, extremes.max),
        )
        for axes, family, lower, upper in panels:
            axes.set_title(family)
            axes.axhspan(lower, upper, color=ACCENT, alpha=0.13, linewidth=0, label=_("Between the limits"))
            axes.axhline(float(values.mean()), color=MUTED, linestyle="--", linewidth=1, label=_("Mean"))
            _dots(axes, shown + 1, values[shown], size=4 if sample.n <= 100 else 2)
            axes.set_xlim(0.5 - sample.n / 50, sample.n * 1.02 + 0.5)
            axes.set_xticks(sorted({1, (sample.n + 1) // 2, sample.n}))

    caption = _("Each dot is one value, in order of time.")
    if logarithmic:
        caption = caption + " " + _("The scale is logarithmic.")
    return Chart(name, title, draw, caption, height=2.1, panels=2)


def _distinct_dots(heights: NDArray[np.float64]) -> NDArray[np.intp]:
    columns, rows = _GRID
    column = np.arange(len(heights)) * columns // len(heights)
    row = (heights / (heights.max() or 1) * rows).astype(np.intp)
    return np.unique(column * (rows + 1) + row, return_index=True)[1]


def _dots(axes: "Axes", x: NDArray[np.intp], y: NDArray[np.float64], size: float) -> None:
    """Round-capped strokes of no length, which take a quarter of the bytes of markers."""
    gaps = np.full(len(x), np.nan)
    across, up = np.column_stack([x, x + x.max() / 1500, gaps]).ravel(), np.column_stack([y, y, gaps]).ravel()
    (line,) = axes.plot(across, up, color=INK, linewidth=size, solid_capstyle="round", clip_on=False, snap=False)
    line.get_path().should_simplify = False
