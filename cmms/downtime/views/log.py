from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.text import Truncator
from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can, allowed
from cmms.accounts.pages import Link, ListPage
from cmms.core import formats
from cmms.core.errors import InputError
from cmms.core.templatetags.ui import badge
from cmms.core.web.tables import ListColumn, ListTable
from cmms.downtime.export import export_log
from cmms.downtime.filtersets import LogPageFilter
from cmms.downtime.listing import LogRows, LogSelection, sorted_log
from cmms.downtime.models import Stop
from cmms.downtime.queries import SEARCHED, containing
from cmms.downtime.views.linked import follow_link

_STOPS = Stop.objects.select_related("machine", "reason", "component", "tool").only(
    *("category", "start", "end", "note", "photo", "estimated", "voided"),
    *("machine__code", "reason__name", "component__name", "tool__name"),
)


@dataclass(kw_only=True)
class _LogTable(ListTable):
    selection: LogSelection

    @property
    def _order(self) -> tuple[str, bool]:
        return self.sorting or ("start", True)

    @cached_property
    def matches(self) -> QuerySet[Stop]:
        return self._rows.rows

    @cached_property
    def _rows(self) -> LogRows:
        field, descending = self._order
        stops = sorted_log(containing(self.queryset, self.query), field, descending=descending)
        return LogRows(stops, self.selection, field, descending=descending, searched=bool(self.query))

    def counted_rows(self) -> int:
        """Where stops are passed over on the way, ten pages take ten times as long as one."""
        is_cheap = self._rows.are_few or (self._order[0] == "start" and not self.query)
        return super().counted_rows() if is_cheap else self.page_size

    def first_keys(self, count: int) -> Sequence[int]:
        return self._rows.keys(slice(count))


def _length(stop: Stop) -> str:
    if stop.end is None:
        return badge(pgettext("stop", "Still open"), "" if stop.voided else "bad")
    return formats.duration(stop.length) if stop.length else gettext("not known")


def _note(stop: Stop) -> str:
    text = Truncator(stop.note).chars(70) if len(stop.note) > 70 else stop.note
    return format_html("{} {}", badge(gettext("Photo")), text) if stop.photo else text


class LogPage(ListPage):
    permission = Can.VIEW
    title = _("Log")
    template_name = "downtime/log.html"
    export_name = "log"
    empty_text = _("No stop has been logged yet. Scan a machine's label, or choose the machine on the board.")
    columns = [
        ListColumn(
            "start", _("Start"), link=True, html=lambda stop: "≈ " * stop.estimated + formats.moment(stop.start)
        ),
        ListColumn("machine__code", _("Machine"), sort="machine"),
        ListColumn("category", _("Category"), html=lambda stop: badge(stop.get_category_display(), stop.category)),
        ListColumn("length", _("Duration"), html=_length, numeric=True),
        ListColumn("reason__name", _("Reason"), html=lambda stop: stop.reason or "", sort="reason"),
        ListColumn(
            "part",
            _("Component or tool"),
            value=lambda stop: ", ".join(map(str, filter(None, [stop.component, stop.tool]))),
        ),
        ListColumn("note", _("Note"), html=_note, sort=False),
    ]

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        follow_link(self.request)
        if "export" not in request.GET:
            return super(ListPage, self).get(request, *args, **kwargs)
        if self.table.filters and self.table.filters.errors:
            raise InputError(self.table.filters.errors.as_text())
        costs = allowed(request.user, Can.VIEW_REPORTS)
        return export_log(self.table.matches, request.GET["export"], self.request.site.zone, costs=costs)

    @cached_property
    def table(self) -> ListTable:
        wanted = self.request.GET
        site, stops = self.request.site, _STOPS.all()
        filterset = LogPageFilter(wanted, stops, site=site)
        shown: dict[str, Any] = {"filters": filterset.form, "searchable": SEARCHED}
        if not filterset.is_valid():
            return ListTable(stops.none(), [], wanted, **shown)
        stops, selection = filterset.select(site.machines.all())
        return _LogTable(stops, self.columns, wanted, **shown, row_style=self.row_style, selection=selection)

    def row_style(self, stop: Stop) -> str:
        return "struck" if stop.voided else ""

    def get_actions(self) -> list[Link]:
        may_log = allowed(self.request.user, Can.LOG)
        return [Link(_("Type in a shift"), reverse("downtime:shift"))] if may_log else []
