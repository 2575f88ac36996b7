"""What an operator can say besides the tap itself. Every field is optional."""

import secrets
from collections import Counter
from collections.abc import Iterator
from copy import copy
from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.core.web.forms import Form, MomentField
from cmms.core.web.questions import SlipQuestion
from cmms.downtime.checks import mistyped_entries
from cmms.downtime.forms.fields import NoteField, PhotoField, TapField
from cmms.downtime.forms.slips import USUAL_DELAY, USUAL_LENGTH, about_age, about_length, beyond_a_label
from cmms.downtime.models import MAX_KEY_LENGTH, Category, Reason, Stop
from cmms.downtime.starter_reasons import reading_order
from cmms.plant.models import Component, Machine, Tool

_MOST_BUTTONS = 11
_STOPS_THAT_SHOW_HABITS = 200


class _TimedForm(Form):
    ago = forms.TypedChoiceField(
        label=_("How long ago"),
        choices=[(0, _("Now")), *((minutes, f"{minutes} min") for minutes in (5, 15, 30)), (60, "1 h")],
        coerce=int,
        initial=0,
        required=False,
        widget=forms.RadioSelect,
    )
    note = NoteField(label=_("Note"))
    component = forms.ModelChoiceField(Component.objects.none(), label=_("Component"), required=False, empty_label="")
    tapped = TapField(unless_within=timedelta(seconds=3))

    @property
    def now(self) -> datetime:
        """The time of the tap, which for a report that waited on the phone is not the time of its arrival."""
        return self.cleaned_data.get("tapped") or timezone.now().replace(microsecond=0)

    def _offer(self, name: str, parts: Any) -> None:
        """Offer the machine's components or tools, or drop the field where there are none."""
        field = self.fields[name]
        assert isinstance(field, forms.ModelChoiceField)
        field.queryset = parts
        if not parts.exists():
            del self.fields[name]

    def _moment(self, name: str) -> datetime | None:
        """The time typed, else that of the tap less any minutes chosen, else None for now."""
        typed: datetime | None = self.cleaned_data[name]
        ago = timedelta(minutes=self.cleaned_data["ago"] or 0)
        return typed or (self.now - ago if ago or self.cleaned_data.get("tapped") else None)

    @property
    def opened(self) -> bool:
        """Whether the folded fields are shown, as after a refusal."""
        return self.is_bound


class LogStopForm(_TimedForm):
    key = forms.CharField(max_length=MAX_KEY_LENGTH, required=False, widget=forms.HiddenInput)
    reason = forms.ModelChoiceField(Reason.objects.none(), required=False, widget=forms.HiddenInput)
    start = MomentField(label=_("Or the exact time"), required=False)
    end = MomentField(label=_("If it is already over, when it ended"), required=False)
    tool = forms.ModelChoiceField(Tool.objects.none(), label=_("Which tool?"), required=False, widget=forms.RadioSelect)
    photo = PhotoField(label=_("Photo"))
    # The steps that were tapped while the report still waited on the phone.
    repair_tapped = TapField()
    end_tapped = TapField()

    def __init__(self, *args: Any, machine: Machine, category: str, by_label: bool = False, **kwargs: Any) -> None:
        super().__init__(*args, initial={"key": secrets.token_urlsafe(16)}, **kwargs)
        self.machine, self.category, self.by_label = machine, category, by_label
        self.reasons = Reason.objects.filter(site=machine.site_id, category=category, offered=True)
        self.fields["reason"].queryset = self.reasons  # type: ignore[attr-defined]
        has_component = category in (Category.REPAIR, Category.MAINTENANCE)
        self._offer("component", machine.components.all() if has_component else Component.objects.none())
        self._offer("tool", machine.tools.all() if category == Category.TOOL else Tool.objects.none())

    def reason_buttons(self) -> tuple[list[Reason], list[Reason]]:
        """The machine's commonest reasons and the rest, each by name, so that a button stays in its place."""
        # A starter set that was added in two languages gives one button each.
        once = {str(reason): reason for reason in self.reasons.order_by("-pk")}
        reasons = sorted(once.values(), key=reading_order)
        if len(reasons) <= _MOST_BUTTONS:
            return reasons, []
        latest = Stop.objects.filter(machine=self.machine).order_by("-start")[:_STOPS_THAT_SHOW_HABITS]
        uses = Counter(latest.values_list("reason", flat=True))
        common = set(sorted(reasons, key=lambda reason: -uses[reason.pk])[:_MOST_BUTTONS])
        return [reason for reason in reasons if reason in common], [
            reason for reason in reasons if reason not in common
        ]

    def clean(self) -> None:
        if self.has_error("start") or self.has_error("ago"):
            return
        if self.cleaned_data.get("end") and not (self.cleaned_data["start"] or self.cleaned_data["ago"]):
            self.add_error("start", _("Say when it began, too."))
        elif self.by_label and (refusal := beyond_a_label(self._moment("start"))):
            self.add_error("start", refusal)

    @property
    def was_kept(self) -> bool:
        """Whether the report waited on the phone, so that the log may have moved on since."""
        return any(self.cleaned_data[name] for name in ("tapped", "repair_tapped", "end_tapped"))

    def questions(self) -> Iterator[SlipQuestion]:
        stop = self.stop()
        if self.cleaned_data["start"]:
            stop.end = self.cleaned_data["end"]
            yield from list(about_length(stop, "start", self.now)) or self._about_age(stop.start)

    def _about_age(self, start: datetime) -> Iterator[SlipQuestion]:
        if self.now - start > USUAL_DELAY:
            yield about_age(start, "start", self.now)

    def stop(self) -> Stop:
        values = self.cleaned_data
        given = {name: values.get(name) for name in ("reason", "component", "tool", "note", "photo")}
        stop = Stop(machine=self.machine, category=self.category, **given | {"start": self._moment("start")})
        stop.end = values["end"]
        if not stop.end and (values["repair_tapped"] or values["end_tapped"]):
            stop.start = stop.start or self.now
            # A phone's clock can be put back between two taps.
            if self.category == Category.REPAIR and values["repair_tapped"]:
                stop.repair_start = max(values["repair_tapped"], stop.start)
            if values["end_tapped"]:
                stop.end = max(values["end_tapped"], stop.repair_start or stop.start)
        return stop


class StepForm(_TimedForm):
    """Goes with "Repair started" and "Running again"."""

    at = MomentField(label=_("Or the exact time"), required=False)
    same_tool = forms.BooleanField(label=_("The tool was not replaced"), required=False)

    def __init__(self, *args: Any, stop: Stop, **kwargs: Any) -> None:
        super().__init__(*args, auto_id=f"stop-{stop.pk}-%s", **kwargs)
        self.stop = stop
        asks_component = stop.category in (Category.REPAIR, Category.MAINTENANCE) and not stop.component_id
        components = Component.objects.filter(machine=stop.machine_id)
        self._offer("component", components if asks_component else components.none())
        if stop.category != Category.TOOL:
            del self.fields["same_tool"]

    def moment(self) -> datetime | None:
        """The input has no seconds, so the minute in which the previous step fell does not count as before it."""
        moment, previous = self._moment("at"), self.stop.repair_start or self.stop.start
        return previous if moment and timedelta() < previous - moment < timedelta(minutes=1) else moment

    def questions(self) -> Iterator[SlipQuestion]:
        """A long repair ends with one tap. A stop that was forgotten while the machine ran and failed does not."""
        ended = copy(self.stop)
        ended.end = self.moment()
        typed, long = self.cleaned_data["at"], self.now - self.stop.start > USUAL_LENGTH
        if typed and typed >= self.stop.start and self.now - typed > USUAL_DELAY:
            yield about_age(typed, "at", self.now)
        elif long and self.data.get("step") != "repair" and not typed and self._is_doubted():
            yield from about_length(ended, "at", self.now)

    def _is_doubted(self) -> bool:
        doubted = mistyped_entries(Machine.objects.filter(pk=self.stop.machine_id), self.now)
        return any(entry.stop == self.stop.pk for entry in doubted)

    def details(self) -> dict[str, Any]:
        details = {name: value for name in ("note", "component") if (value := self.cleaned_data.get(name))}
        return details | ({"tool_replaced": False} if self.cleaned_data.get("same_tool") else {})
