"""Turns a chart into an image. Margins are worked out here, since matplotlib's layout engines draw everything twice."""

import io
import math
import re
import threading
import warnings
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator, FuncFormatter, LogFormatter, MaxNLocator, NullLocator, ScalarFormatter

from cmms.core import formats
from cmms.reports.charts import INK, MUTED, Chart

_FONT_SIZE = 8
_CHARACTER = 0.6 * _FONT_SIZE / 72
_LINE = 0.19
_STYLE: dict[Any, Any] = {
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "font.size": _FONT_SIZE,
    # A reason such as "$5 fuse" is text, not a formula.
    "text.parse_math": False,
    "text.color": INK,
    "axes.edgecolor": "#aab3bd",
    "axes.labelcolor": MUTED,
    "axes.linewidth": 0.7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "axes.titlesize": _FONT_SIZE,
    "axes.titlecolor": MUTED,
    "axes.titley": 1.0,
    "grid.color": "#e3e7ec",
    "grid.linewidth": 0.7,
    "lines.linewidth": 1.5,
    "xtick.color": "#aab3bd",
    "xtick.labelcolor": MUTED,
    "ytick.labelcolor": MUTED,
    "ytick.left": False,
    "legend.frameon": False,
    "legend.handlelength": 1.4,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1.4,
    "svg.fonttype": "none",
    "svg.hashsalt": "chart",
}
# matplotlib's settings and caches belong to the whole process.
_ONE_AT_A_TIME = threading.Lock()

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_GROUP_ID = re.compile(r'<g id="[^"]*"')
_PATH = re.compile(r'<path d="[^"]*"')
_NO_TURN = re.compile(r' transform="rotate\(-0 [^"<>]*">')
_SURPLUS_DIGITS = re.compile(r"(?<=\.\d)\d+")


def as_svg(chart: Chart) -> str:
    """The <svg> element alone. It has no ids that would clash with another chart's in one page."""
    unsigned = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    svg = _saved(chart, format="svg", metadata=unsigned).decode()
    svg = _GROUP_ID.sub("<g", _NOT_IN_XML.sub(" ", svg[svg.index("<svg") :]))
    svg = _PATH.sub(lambda path: _SURPLUS_DIGITS.sub("", path[0]).replace(" \n", ""), svg)
    return re.sub(r">\n\s*<", "><", _NO_TURN.sub(">", svg))


def as_png(chart: Chart) -> bytes:
    return _saved(chart, format="png", dpi=160)


def _saved(chart: Chart, **how: Any) -> bytes:
    with _ONE_AT_A_TIME, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        # The reader's own fonts draw such characters in an SVG.
        warnings.filterwarnings("ignore", message="Glyph .* missing from font")
        figure = Figure(figsize=(chart.width, chart.height))
        panels = list(figure.subplots(1, chart.panels, sharey=True, squeeze=False)[0])
        chart.draw(*panels)
        for axes in figure.axes:
            _local_numbers(axes.xaxis)
            _local_numbers(axes.yaxis)
        _lay_out(figure, panels)
        image = io.BytesIO()
        figure.savefig(image, **how)
    return image.getvalue()


def _local_numbers(axis: Axis) -> None:
    if isinstance(axis.get_major_formatter(), ScalarFormatter | LogFormatter):
        axis.set_major_formatter(FuncFormatter(lambda value, _position: formats.number(value)))
    if isinstance(axis.get_major_locator(), AutoLocator):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    if isinstance(axis.get_minor_formatter(), LogFormatter):
        axis.set_minor_locator(NullLocator())


def _lay_out(figure: Figure, panels: list[Axes]) -> None:
    first, (width, height) = panels[0], figure.get_size_inches()
    left = _room_for(first.yaxis)
    right = max([0.25, *(_room_for(twin.yaxis) for twin in figure.axes if twin not in panels)])
    bottom = 0.3 + (_LINE if first.get_xlabel() else 0)
    top = 0.12 + _LINE * (_add_legend(figure) + bool(first.get_title()))
    figure.subplots_adjust(left / width, bottom / height, 1 - right / width, 1 - top / height, wspace=0.08)
    # With fixed places, the labels need no measuring of every tick.
    for axes in panels:
        box = axes.get_position()
        axes.xaxis.set_label_coords(0.5, -0.29 / (box.height * height))
        axes.yaxis.set_label_coords(-(left - 0.17) / (box.width * width), 0.5)
        _thin_labels(axes.xaxis, box.width * width)


def _thin_labels(axis: Axis, inches: float) -> None:
    """Keep every second, third... tick where their labels would touch."""
    ticks = list(axis.get_majorticklocs())
    labels = axis.get_major_formatter().format_ticks(ticks)
    needed = len(labels) * (max(map(len, labels), default=0) + 0.8) * _CHARACTER
    if (step := math.ceil(needed / inches)) > 1:
        low, high = axis.get_view_interval()
        axis.set_ticks(ticks[::step], labels[::step])
        axis.set_view_interval(low, high, ignore=True)


def _room_for(axis: Axis) -> float:
    labels = axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))
    longest = max(map(len, labels), default=0)
    return min(2.2, 0.16 + longest * _CHARACTER + (0.22 if axis.get_label_text() else 0))


def _add_legend(figure: Figure) -> int:
    """Returns the number of its lines."""
    entries: dict[str, Artist] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    if not entries:
        return 0
    widths = [len(label) * _CHARACTER * 0.92 + 0.37 for label in entries]
    lines, width = 1, figure.get_figwidth()
    while lines < len(widths) and sum(max(widths[at : at + lines]) for at in range(0, len(widths), lines)) > width:
        lines += 1
    columns = -(-len(entries) // lines)
    figure.legend(entries.values(), entries, loc="upper left", ncols=columns, borderaxespad=0)
    return lines
