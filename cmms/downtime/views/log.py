from functools import cached_property
from typing import Any

from django.db.models import QuerySet, Value
from django.db.models.functions import Coalesce
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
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
from cmms.downtime.from_database import Instant
from cmms.downtime.models import Stop
from cmms.downtime.queries import SEARCHED, containing
from cmms.downtime.views.linked import follow_link
from reliability.clock import instant


class _LogTable(ListTable):
    @cached_property
    def matches(self) -> QuerySet[Stop]:
        return ListTable(containing(self.queryset, self.query), self.columns, self.parameters).matches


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
        ListColumn("machine__code", _("Machine"), sort="machine__code_key"),
        ListColumn("category", _("Category"), html=lambda stop: badge(stop.get_category_display(), stop.category)),
        ListColumn("length", _("Duration"), html=_length, sort="microseconds", numeric=True),
        ListColumn("reason__name", _("Reason"), html=lambda stop: stop.reason or "", sort="reason__name_key"),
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
        end = Coalesce(Instant("end"), Value(instant(timezone.now())))
        stops = Stop.objects.select_related("machine", "reason", "component", "tool")
        stops = stops.alias(microseconds=end - Instant("start")).order_by("-start")
        filterset = LogPageFilter(wanted, stops, site=self.request.site)
        return _LogTable(
            filterset.qs if filterset.is_valid() else stops.none(),
            self.columns,
            wanted,
            filters=filterset.form,
            searchable=SEARCHED,
            row_style=lambda stop: "struck" if stop.voided else "",
        )

    def get_actions(self) -> list[Link]:
        may_log = allowed(self.request.user, Can.LOG)
        return [Link(_("Type in a shift"), reverse("downtime:shift"))] if may_log else []
