"""Charts for pages, files and mail. Describing one is free: matplotlib is loaded only when it is drawn."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar

__all__ = ["ACCENT", "COLOURS", "INK", "MUTED", "Chart"]

INK, MUTED, ACCENT = "#1b2530", "#586574", "#14607f"
COLOURS = {
    "operating": "#2f8f5b",
    "repair": "#c8412f",
    "maintenance": "#2f6fb5",
    "standby": "#d99a1b",
    "tool": "#8257b3",
    "off": "#aab3bd",
}
_PAGE_WIDTH, _NARROW_WIDTH = 7.0, 4.2


@dataclass(frozen=True)
class Chart:
    """`draw` is called with one matplotlib `Axes` for each panel.

    Margins, fonts, the grid, local number formats and the legend of all labelled artists are added afterwards.
    The title and the caption are set by whoever shows the chart, and describe it to those who cannot see it.
    """

    kind: ClassVar[str] = "chart"
    name: str
    """A slug, unique among one machine's charts: a page asks for the image by it."""
    title: str
    draw: Callable[..., None]
    caption: str = ""
    height: float = 2.5
    """In inches."""
    panels: int = 1
    """Side by side, on one vertical scale."""
    width: float = _PAGE_WIDTH
    """In inches; by default the text width of an A4 page."""

    @property
    def narrow(self) -> "Chart":
        """For a phone or half a page, with room for the legend to wrap."""
        return replace(self, width=_NARROW_WIDTH, height=self.height + 0.3)

    @property
    def pixels(self) -> tuple[int, int]:
        return round(self.width * 96), round(self.height * 96)

    def svg(self) -> str:
        from cmms.reports.charts.canvas import as_svg

        return as_svg(self)

    def png(self) -> bytes:
        """For mail, where SVG is not shown."""
        from cmms.reports.charts.canvas import as_png

        return as_png(self)
