from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can, allowed
from cmms.accounts.pages import FormPage, Link, ListPage, Page
from cmms.core.limits import plausible_date
from cmms.core.web.tables import ListColumn
from cmms.plant.calendar_text import calendar_history, days_text, windows_text
from cmms.plant.forms.calendars import CalendarForm, NewCalendarForm
from cmms.plant.from_database import stored_calendar, stored_pattern
from cmms.plant.models import Calendar, Machine
from cmms.plant.presets import Preset, preset_pattern
from cmms.plant.preview import preview_days
from cmms.plant.services.calendars import save_calendar
from cmms.plant.views.removal import RemovalPage
from cmms.plant.views.start import guide_or
from reliability import shifts

PREVIEW_DAYS = 14
_CHANGES_SHOWN = 15


def calendar_url(calendar: Calendar) -> str:
    return reverse("plant:calendar", args=[calendar.pk])


def monday_of(day: date) -> date:
    return day - timedelta(days=day.weekday())


def pattern_on(rules: shifts.Calendar, day: date) -> shifts.Pattern:
    begun = [pattern for pattern in rules.patterns if (pattern.valid_from or date.min) <= day]
    return max(begun, key=lambda pattern: pattern.valid_from or date.min, default=shifts.Pattern(()))


def _shifts_today(calendar: Calendar) -> str:
    patterns = tuple(stored_pattern(row, row.shifts.all()) for row in calendar.patterns.all())
    pattern = pattern_on(shifts.Calendar(patterns), timezone.localdate())
    return ", ".join(f"{shift.name} {windows_text([(shift.start, shift.end)])}" for shift in pattern.shifts)


class CalendarList(ListPage):
    permission = Can.VIEW_REPORTS
    title = _("Calendars")
    subtitle = _("A calendar says when machines are required. Only stops inside its shifts are downtime.")
    queryset = Calendar.objects.prefetch_related("patterns__shifts")
    columns = [
        ListColumn("name", _("Name"), link=calendar_url),
        ListColumn("shifts", _("Shifts"), value=_shifts_today),
        ListColumn("works_holidays", _("Works on public holidays")),
    ]
    empty_text = _("There is no calendar yet, so every machine is required around the clock.")

    def get_actions(self) -> list[Link]:
        may_add = allowed(self.request.user, Can.MANAGE)
        return [Link(_("Add calendar"), reverse("plant:calendar_add"), primary=True)] if may_add else []


class CalendarDetail(Page):
    permission = Can.VIEW_REPORTS
    template_name = "plant/calendar.html"
    queryset = Calendar.objects.select_related("site")

    def get_crumbs(self) -> list[Link]:
        return [Link(_("Calendars"), reverse("plant:calendars"))]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        rules, first_day = stored_calendar(self.object), self._first_day()
        current = pattern_on(rules, timezone.localdate())
        changes = calendar_history(self.object)
        of_site = Machine.objects.filter(site=self.object.site)
        return super().get_context_data(
            patterns=[(pattern, pattern is current, _shift_rows(pattern)) for pattern in reversed(rules.patterns)],
            days=preview_days(self.object.site, rules, first_day, PREVIEW_DAYS),
            earlier=(first_day - timedelta(days=PREVIEW_DAYS)).isoformat(),
            later=(first_day + timedelta(days=PREVIEW_DAYS)).isoformat(),
            machines=Machine.objects.following(self.object).values("pk", "code"),
            unfollowed=of_site.exists() and not of_site.with_a_calendar().exists(),
            changes=changes[:_CHANGES_SHOWN],
            more=len(changes) > _CHANGES_SHOWN,
            **context,
        )

    def _first_day(self) -> date:
        try:
            return monday_of(forms.DateField(validators=[plausible_date]).clean(self.request.GET.get("from")))
        except forms.ValidationError:
            return monday_of(timezone.localdate())


def _shift_rows(pattern: shifts.Pattern) -> list[dict[str, str]]:
    return [
        {
            "name": shift.name,
            "time": windows_text([(shift.start, shift.end)]),
            "days": days_text(shift.days, pattern.cycle_days, pattern.cycle_start),
            "breaks": windows_text(shift.breaks),
            "routine": windows_text(shift.routine),
        }
        for shift in pattern.shifts
    ]


class CalendarAction(FormPage):
    permission = Can.MANAGE
    queryset: QuerySet[Any] = Calendar.objects.select_related("site")

    @property
    def calendar(self) -> Any:
        return getattr(self.object, "calendar", self.object)

    def get_crumbs(self) -> list[Link]:
        own = [Link(self.calendar.name, calendar_url(self.calendar))] if self.object else []
        return [Link(_("Calendars"), reverse("plant:calendars")), *own]

    def change(self, *, show: date | None = None, **parts: Any) -> str:
        """Replace parts of the calendar's rules, and return its page with the preview at the day `show`."""
        calendar = Calendar.objects.get(pk=self.calendar.pk)
        save_calendar(calendar, replace(stored_calendar(calendar), **parts), actor=self.request.actor)
        return calendar_url(calendar) + (f"?from={show.isoformat()}" if show else "")


class CalendarAdd(CalendarAction):
    title = _("Add calendar")
    form_class = NewCalendarForm

    def save(self, form: NewCalendarForm) -> str:
        preset = Preset(form.cleaned_data["preset"])
        calendar = Calendar(site=self.request.site, name=form.cleaned_data["name"] or preset.short_name)
        pattern = preset_pattern(preset, today=timezone.localdate())
        rules = shifts.Calendar((pattern,), works_holidays=preset.works_holidays)
        save_calendar(calendar, rules, actor=self.request.actor)
        return guide_or(calendar_url(calendar), self.request)


class CalendarEdit(CalendarAction):
    title = _("Edit calendar")
    intro = _("The choice about holidays applies to the past as well. For a single holiday, add an extra shift.")
    form_class = CalendarForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"initial": {"name": self.object.name, "works_holidays": self.object.works_holidays}}

    def save(self, form: CalendarForm) -> str:
        calendar = self.get_object()
        calendar.name = form.cleaned_data["name"]
        rules = replace(stored_calendar(calendar), works_holidays=form.cleaned_data["works_holidays"])
        save_calendar(calendar, rules, actor=self.request.actor)
        return calendar_url(calendar)


class CalendarDelete(RemovalPage, CalendarAction):
    title = _("Delete calendar")
    intro = _("Only a calendar that no machine follows, or ever followed, can be deleted.")
    leads_to = "plant:calendars"
