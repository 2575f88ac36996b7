from datetime import datetime, timedelta
from itertools import chain
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from cmms.accounts.access import Can, at_site
from cmms.accounts.pages import Page
from cmms.core.errors import InputError
from cmms.core.web.questions import ask
from cmms.downtime.forms.shift import MOST_ROWS, RowFormSet, ShiftLogForm
from cmms.downtime.services.batches import BatchError, StopEntry, log_stops
from cmms.downtime.services.stops import LoggedStop
from cmms.downtime.views.linked import follow_link
from cmms.plant.from_database import stored_plant
from cmms.plant.models import Component, Machine, Tool
from cmms.plant.schedule import machine_schedule
from reliability.clock import HOUR, instant, to_datetime

_MORE_ROWS = 8
# People type a shift in at its end or just after it, and hardly in its first hours.
_INTO_THE_SHIFT = 3 * HOUR


class ShiftPage(Page):
    permission = Can.LOG
    title = _("Type in a shift")
    subtitle = _("For stops that were written on paper. A row without a machine takes the one above it.")
    template_name = "downtime/shift.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        machine = follow_link(self.request)
        machines = self.request.site.machines
        rows = self._rows()
        rows[0].initial["machine"] = machine and machine.code
        typical = machine or machines.in_service().order_by("calendar_id").exclude(calendar=None).first()
        return self._show(ShiftLogForm(initial={"began": self._shift_start(typical)}), rows)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form, rows = ShiftLogForm(request.POST), self._rows(request.POST)
        if "more" in request.POST:
            longer = self._rows(initial=[{name: row[name].data for name in row.fields} for row in rows])
            longer.extra = min(_MORE_ROWS, MOST_ROWS - len(rows))
            return self._show(form, longer)
        logged = self._save(form, rows) if form.is_valid() & rows.is_valid() else None
        if logged is None:
            return self._show(form, rows, refused=True)
        new = sum(entry.created for entry in logged)
        messages.success(request, ngettext("Logged %(count)d stop.", "Logged %(count)d stops.", new) % {"count": new})
        if known := len(logged) - new:
            said = ngettext("%(count)d was already in the log.", "%(count)d were already in the log.", known)
            messages.info(request, said % {"count": known})
        days = sorted(timezone.localdate(entry.stop.start) for entry in logged)
        return redirect(reverse("downtime:log", query={"from": days[0], "to": days[-1]}))

    def _rows(self, data: Any = None, initial: Any = None) -> Any:
        reasons = list(self.request.site.reasons.filter(offered=True))
        if data is not None:
            data = data.copy()
            data["form-INITIAL_FORMS"] = "0"  # so that any row may be left empty
        return RowFormSet(data, initial=initial, form_kwargs={"reasons": reasons})

    def _save(self, form: ShiftLogForm, rows: Any) -> list[LoggedStop] | None:
        filled, entries, code = [], [], ""
        for row in rows:
            if not row.has_changed():
                continue
            code = row.cleaned_data["machine"] or code
            try:
                entries.append(StopEntry(row.stop(self.request.site, form.cleaned_data["began"], code)))
                filled.append(row)
            except InputError as error:
                row.add_error(error.field, error.message)
        if not entries and not any(row.errors for row in rows):
            form.add_error(None, _("Fill in at least one row."))
        ask(form, form.questions())
        with transaction.atomic():
            try:
                logged = log_stops(entries, actor=self.request.actor)
            except BatchError as error:
                for place, refusal in error.refusals.items():
                    row = filled[place]
                    row.add_error(refusal.field if refusal.field in row.fields else "cause", refusal.message)
            if not form.errors and not any(row.errors for row in rows):
                return logged
            transaction.set_rollback(True)
        return None

    def _show(self, form: ShiftLogForm, rows: Any, *, refused: bool = False) -> HttpResponse:
        site = self.request.site
        names = (at_site(site, kind).order_by().values_list("name", flat=True).distinct() for kind in (Component, Tool))
        parts = set(chain(*names))
        codes = site.machines.values_list("code", flat=True)
        return self.render_to_response(
            self.get_context_data(form=form, rows=rows, refused=refused, codes=codes, parts=sorted(parts))
        )

    def _shift_start(self, machine: Machine | None) -> datetime:
        now = timezone.localtime()
        if machine:
            plant = stored_plant(self.request.site, [machine])
            starts = machine_schedule(plant, plant.machines[0], now.date() - timedelta(days=14), now.date()).shift_start
            if len(begun := starts[starts <= instant(now) - _INTO_THE_SHIFT]):
                return to_datetime(begun[-1])
        return (now - timedelta(hours=8)).replace(minute=0, second=0, microsecond=0)
