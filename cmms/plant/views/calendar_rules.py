"""Editing a calendar's shifts, closed dates and extra shifts."""

from dataclasses import replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.accounts.pages import DeletePage, Text
from cmms.core import formats
from cmms.plant.forms.calendars import ClosureForm, ExtraShiftForm, PatternForm
from cmms.plant.from_database import stored_calendar
from cmms.plant.models import Closure, ExtraShift, Machine
from cmms.plant.presets import Preset, preset_pattern
from cmms.plant.preview import PreviewDay, preview_days
from cmms.plant.views.calendars import PREVIEW_DAYS, CalendarAction, monday_of, pattern_on
from reliability.shifts import Pattern


class _PatternAction(CalendarAction):
    """The URL names a pattern by its date, since saving replaces its row: "first", or a day as 2025-03-01."""

    @cached_property
    def edited(self) -> Pattern | None:
        if "since" not in self.kwargs:
            return None
        for pattern in stored_calendar(self.object).patterns:
            if str(pattern.valid_from or "first") == self.kwargs["since"]:
                return pattern
        raise Http404

    @property
    def other_patterns(self) -> tuple[Pattern, ...]:
        edited = self.edited
        return tuple(pattern for pattern in stored_calendar(self.object).patterns if pattern != edited)


class PatternEdit(_PatternAction):
    template_name = "plant/pattern_form.html"

    def get_title(self) -> Text:
        return _("Edit shifts") if self.edited else _("Change shifts from a date")

    @cached_property
    def initial(self) -> Pattern:
        today = timezone.localdate()
        tomorrow = today + timedelta(days=1)
        pattern = self.edited or replace(pattern_on(stored_calendar(self.object), tomorrow), valid_from=tomorrow)
        if (preset := self.request.GET.get("preset")) in Preset.values:
            return replace(preset_pattern(Preset(preset), today=today), valid_from=pattern.valid_from)
        return pattern

    def get_form(self) -> PatternForm:
        return PatternForm(self.initial, self._posted() if self.request.method == "POST" else None)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "preview" in request.POST or "add" in request.POST:
            return self.render_to_response(self.get_context_data())
        return super().post(request, *args, **kwargs)

    def save(self, form: PatternForm) -> str:
        pattern = form.cleaned_data["pattern"]
        return self.change(patterns=(*self.other_patterns, pattern), show=pattern.valid_from)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        context = super().get_context_data(**context)
        form = context["form"]
        pattern = self.initial if not form.is_bound else form.cleaned_data["pattern"] if form.is_valid() else None
        return context | {
            "days": self._preview(pattern) if pattern else [],
            "presets": list(Preset),
            "rewrites_past": self.edited
            and (self.edited.valid_from or date.min) <= timezone.localdate()
            and Machine.objects.following(self.object).exists(),
        }

    def _posted(self) -> QueryDict:
        data = self.request.POST.copy()
        count = data.get("shifts-TOTAL_FORMS", "")
        if "add" in data and count.isdecimal() and len(count) < 3:
            data["shifts-TOTAL_FORMS"] = str(int(count) + 1)
        return data

    def _preview(self, pattern: Pattern) -> list[PreviewDay]:
        begins = pattern.valid_from or date.min
        earlier = [other for other in self.other_patterns if (other.valid_from or date.min) < begins]
        rules = replace(stored_calendar(self.object), patterns=(*earlier, pattern))
        return preview_days(
            self.object.site, rules, monday_of(pattern.valid_from or timezone.localdate()), PREVIEW_DAYS
        )


class PatternDelete(_PatternAction):
    title = _("Take back a change of shifts")
    intro = _("The shifts before it then apply for longer, and the figures since that day are recalculated.")
    submit_label = _("Take back")
    danger = True

    def get_object(self) -> Any:
        if self.kwargs["since"] == "first":
            raise Http404
        return super().get_object()

    def get_title(self) -> Text:
        return f"{self.title}: {formats.day(self.edited.valid_from if self.edited else None)}"

    def save(self, form: object) -> str:
        return self.change(patterns=self.other_patterns)


class ClosureAdd(CalendarAction):
    title = _("Add closed dates")
    intro = _("Shifts that start on these days are left out whole, as in a summer shutdown.")
    form_class = ClosureForm

    def save(self, form: ClosureForm) -> str:
        first_day = form.cleaned_data["first_day"]
        span = first_day, form.cleaned_data["last_day"] or first_day
        return self.change(closed=(*stored_calendar(self.object).closed, span), show=first_day)


class ExtraShiftAdd(CalendarAction):
    title = _("Add extra shift")
    intro = _("Overtime counts as required time, also on a holiday or a closed date.")
    form_class = ExtraShiftForm

    def save(self, form: ExtraShiftForm) -> str:
        span = form.cleaned_data["start"], form.cleaned_data["end"]
        return self.change(extra=(*stored_calendar(self.object).extra, span), show=timezone.localdate(span[0]))


class _SpanDelete(DeletePage, CalendarAction):
    intro = _("The figures of these days are recalculated without it.")


class ClosureDelete(_SpanDelete):
    queryset = Closure.objects.select_related("calendar__site")

    def get_title(self) -> Text:
        return f"{_('Closed')}: {formats.day(self.object.first_day)} – {formats.day(self.object.last_day)}"

    def delete_object(self) -> None:
        kept = self.calendar.closures.exclude(pk=self.object.pk)
        self.change(closed=tuple(kept.values_list("first_day", "last_day")))


class ExtraShiftDelete(_SpanDelete):
    queryset = ExtraShift.objects.select_related("calendar__site")

    def get_title(self) -> Text:
        return f"{_('Extra shift')}: {formats.moment(self.object.start)}"

    def delete_object(self) -> None:
        kept = self.calendar.extra_shifts.exclude(pk=self.object.pk)
        self.change(extra=tuple(kept.values_list("start", "end")))
