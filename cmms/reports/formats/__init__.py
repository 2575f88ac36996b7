"""The forms that a report can take. Each module has `render(report) -> bytes`, and is imported when asked for."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

from cmms.reports.options import Depth

if TYPE_CHECKING:
    from cmms.reports.report import Report


@dataclass(frozen=True)
class Format:
    name: str
    content_type: str
    depth: Depth
    is_text: bool = True

    def render(self, report: "Report") -> bytes:
        content: bytes = import_module(f"{__name__}.as_{self.name}").render(report)
        return content


FORMATS = {form.name: form for form in (Format("json", "application/json", Depth.STATISTICS),)}
