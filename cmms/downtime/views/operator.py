"""The operator's path: the machine's page, and the page of reasons behind each of its buttons."""

from typing import Any, NamedTuple

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can
from cmms.accounts.pages import Link, Text
from cmms.core import formats
from cmms.core.errors import InputError
from cmms.core.reactions import announce
from cmms.core.text import whole_number
from cmms.downtime.board import machine_states
from cmms.downtime.forms.operator import LogStopForm, StepForm
from cmms.downtime.log import KIND_OF_CATEGORY
from cmms.downtime.models import MAX_NOTE_LENGTH, Category, Stop
from cmms.downtime.queries import still_open
from cmms.downtime.rights import Right
from cmms.downtime.services.kept_reports import log_kept_stop
from cmms.downtime.services.stops import end_stop, log_stop, start_repair
from cmms.downtime.views.visitors import FloorPage
from cmms.plant.models import Machine


class _Button(NamedTuple):
    label: Text
    icon: str
    question: Text
    look: str = "huge"


_BUTTONS: dict[str, _Button] = {
    Category.REPAIR: _Button(_("Machine is down"), "alert", _("What is wrong?"), "huge solid"),
    Category.TOOL: _Button(_("Tool failure"), "tool", _("What happened to it?")),
    Category.STANDBY: _Button(pgettext_lazy("button", "Standby"), "pause", _("Why is it waiting?")),
    Category.MAINTENANCE: _Button(_("Maintenance"), "wrench", _("What is being done?")),
}


class OperatorPage(FloorPage):
    """Shows the open stops, and takes "Repair started" and "Running again"."""

    permission = Can.VIEW
    write_permission = Can.LOG
    template_name = "downtime/machine.html"
    merges = False

    def get_title(self) -> Text:
        return self.visitor.machine.code

    def get_crumbs(self) -> list[Link]:
        return super().get_crumbs()[:-1]

    def get_form(self) -> StepForm:
        return StepForm(self.request.POST, stop=self.stop)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        stops = Stop.objects.filter(machine=self.visitor.machine, voided=False)
        stop = stops.filter(pk=whole_number(request.POST.get("stop"))).first()
        # A stop that is over is history, and open only to those who may correct it.
        if stop is None or not (stop in self._open_stops() or self.visitor.rights([stop])[stop.pk]):
            messages.warning(request, gettext("That stop is no longer open, so nothing was saved."))
            if note := request.POST.get("note", "").strip():
                messages.info(request, gettext("Your note was: %(note)s") % {"note": note[:MAX_NOTE_LENGTH]})
            return redirect(self.visitor.home)
        self.stop = stop
        return super().post(request, *args, **kwargs)

    def save(self, form: StepForm) -> str:
        repairing = self.request.POST.get("step") == "repair"
        own_note = self.visitor.may_read_note(self.stop)
        try:
            stop = (start_repair if repairing else end_stop)(
                self.stop, actor=self.visitor.actor, at=form.moment(), details=form.details()
            )
        except InputError as error:
            raise InputError(
                error.message, field="at" if error.field in ("end", "repair_start") else error.field
            ) from error
        announce("step_tapped", stop, repairing=repairing, at=form.moment(), actor=self.visitor.actor)
        self.visitor.remember(stop, Right.STEPS, note=stop.note if own_note else None)
        if repairing and stop.repair_start:
            said = gettext("The repair started at %(time)s.") % {"time": formats.clock(stop.repair_start)}
        else:
            said = gettext("The stop ended at %(time)s.") % {"time": formats.clock(stop.end)}
        messages.success(self.request, said)
        return self.visitor.home

    def _open_stops(self) -> list[Stop]:
        stops = Stop.objects.filter(machine=self.visitor.machine).select_related("reason", "component", "tool")
        return sorted(still_open(stops, timezone.now()), key=lambda stop: KIND_OF_CATEGORY[stop.category])

    def _spare_forms(self) -> list[tuple[LogStopForm, _Button, str]]:
        visitor = self.visitor
        return [
            (LogStopForm(machine=visitor.machine, category=name), button, visitor.log_stop_url(name))
            for name, button in _BUTTONS.items()
        ]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        visitor, now, refused = self.visitor, timezone.now(), context.setdefault("form", None)
        open_stops = self._open_stops()
        if refused and refused.stop not in open_stops:
            open_stops.append(refused.stop)
        latest = [stop for stop in visitor.latest() if stop not in open_stops]
        rights = visitor.rights([*open_stops, *latest])

        def correct_url(stop: Stop) -> str:
            return visitor.stop_url("correct", stop) if rights[stop.pk] else ""

        def form(stop: Stop) -> StepForm:
            return refused if refused and refused.stop == stop else StepForm(stop=stop)

        if "offline" in self.request.GET and visitor.may_log:
            # The phone keeps this page for later, so it must not use up the messages meant for the one on show.
            context |= {"spare_forms": self._spare_forms(), "now": now, "messages": []}
        taken = {stop.category for stop in open_stops}
        states = machine_states(visitor.machine.site, Machine.objects.filter(pk=visitor.machine.pk), now)
        return super().get_context_data(
            state=states[0] if states else None,
            open_stops=[(stop, now - stop.start, form(stop), correct_url(stop)) for stop in open_stops],
            buttons=[
                (name, button, visitor.log_stop_url(name), "" if open_stops else button.look)
                for name, button in _BUTTONS.items()
                if name not in taken
            ],
            latest=[(stop, correct_url(stop)) for stop in latest],
            **context,
        )


class LogStopPage(FloorPage):
    """Each reason is a submit button, so choosing one is the last tap."""

    template_name = "downtime/log_stop.html"
    form_class = LogStopForm
    merges = False

    def admit(self) -> None:
        if self.kwargs["category"] not in _BUTTONS:
            raise Http404

    def get_title(self) -> Text:
        return _BUTTONS[self.kwargs["category"]].label

    def get_form_kwargs(self) -> dict[str, Any]:
        visitor = self.visitor
        return {"machine": visitor.machine, "category": self.kwargs["category"], "by_label": not visitor.signed_in}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(question=_BUTTONS[self.kwargs["category"]].question, **context)

    def save(self, form: LogStopForm) -> str:
        key = form.cleaned_data["key"]
        log = log_kept_stop if form.was_kept else log_stop
        logged = log(form.stop(), actor=self.visitor.actor, key=key and f"form:{key}")
        if logged.created:
            self.visitor.remember(logged.stop, Right.ALL, note=logged.stop.note)
            messages.success(self.request, gettext("Logged. Thank you."))
        elif (form.was_kept or logged.stop.end is None) and not logged.stop.voided:
            messages.success(self.request, gettext("This was already reported, so it stays one stop."))
        else:
            said = gettext("This was already logged, and is over. If the machine has stopped again, report it again.")
            messages.warning(self.request, said)
        return self.visitor.home
