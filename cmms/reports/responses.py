"""Charts as images that a page loads after itself."""

from collections.abc import Iterable

from django.http import Http404, HttpRequest, HttpResponse

from cmms.reports.charts import Chart
from cmms.reports.document import Section, all_blocks


def chart_response(request: HttpRequest, sections: Iterable[Section], name: str) -> HttpResponse:
    for block in all_blocks(sections):
        if isinstance(block, Chart) and block.name == name:
            return image_response(request, block)
    raise Http404


def image_response(request: HttpRequest, chart: Chart) -> HttpResponse:
    shown = chart.narrow if "narrow" in request.GET else chart
    return HttpResponse(shown.svg(), "image/svg+xml; charset=utf-8", headers={"Cache-Control": "private, no-cache"})
