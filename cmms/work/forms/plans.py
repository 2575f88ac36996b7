from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.core.text import match_key
from cmms.core.web.forms import ServiceForm
from cmms.core.web.questions import SlipQuestion
from cmms.parts.machine_choices import NamedMachinesField
from cmms.plant.models import Machine, Site
from cmms.work.forms.orders import JobForm
from cmms.work.forms.slips import about_due_date
from cmms.work.models import MeterKind, Plan
from cmms.work.selection import workers
from cmms.work.services.shared_plans import SHARED
from cmms.work.steps import STEPS_HELP

_USUAL_LEAD_DAYS = 3
_MOST_NAMED = 10


def suggested_plan(**values: Any) -> Plan:
    """What the form for a new plan starts with."""
    today = timezone.localdate()
    return Plan(lead_days=_USUAL_LEAD_DAYS, last_done=today, stops_machine=True, working_days=True, **values)


class PlanForm(JobForm):
    class Meta:
        model = Plan
        fields = [
            "name", "every_count", "every_unit", "every_hours", "meter", "every_meter", "counting", "first_due",
            "last_done", "due_time", "lead_days", "description", "checklist", "priority", "assignee",
            "estimated_hours", "component", "tool", "stops_machine", "renews", "active", "working_days", "required_by",
        ]  # fmt: skip
        help_texts = {"checklist": STEPS_HELP}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offer("meter", self.instance.machine.meters.filter(kind=MeterKind.COUNTER))
        if "meter" not in self.fields:
            del self.fields["every_meter"]

    def questions(self) -> Iterator[SlipQuestion]:
        return about_due_date(self, "first_due")


class SharedPlanForm(ServiceForm):
    """Its instance is only the pattern for the machines' own plans, and is not saved."""

    types = forms.MultipleChoiceField(
        label=_("All machines of a type"), required=False, widget=forms.CheckboxSelectMultiple
    )
    machines = NamedMachinesField(Machine.objects.none(), label=_("Single machines"), required=False)

    class Meta:
        model = Plan
        fields = SHARED
        help_texts = {"checklist": STEPS_HELP}

    def __init__(self, *args: Any, site: Site, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._offered = Machine.objects.filter(site=site).in_service_on(site.today()).select_related("site")
        self._stored_name = self.instance.name
        fields: dict[str, Any] = self.fields
        fields["assignee"].queryset = workers()
        fields["machines"].queryset = self._offered
        spellings = self._offered.exclude(type="").order_by("type").values_list("type", flat=True).distinct()
        fields["types"].choices = sorted({match_key(spelling): spelling for spelling in spellings}.items())
        if not fields["types"].choices:
            del fields["types"]
        if not self.instance.meter:
            del fields["every_meter"]
        if self.instance.pk:
            with_it = self._offered.filter(plans__name_key=self.instance.name_key)
            self.initial["machines"] = list(with_it.values_list("pk", flat=True))

    @property
    def known_as(self) -> str:
        return str(self._stored_name or self.cleaned_data["name"])

    def chosen(self) -> list[Machine]:
        singles, types = set(self.cleaned_data["machines"]), self.cleaned_data.get("types", ())
        return [one for one in self._offered if one in singles or match_key(one.type) in types]

    def clean(self) -> dict[str, Any]:
        if not (self.errors or self.chosen()):
            self.add_error("machines", _("Choose at least one machine or type."))
        return self.cleaned_data

    def questions(self) -> Iterator[SlipQuestion]:
        """Somebody who means to add a plan may not know that the name is taken."""
        yield from about_due_date(self, "first_due")
        taken = Plan.objects.filter(machine__in=self.chosen(), name_key=match_key(self.known_as))
        codes = list(taken.values_list("machine__code", flat=True))
        if codes and not self.instance.pk:
            named = ", ".join(codes[:_MOST_NAMED]) + ("…" if len(codes) > _MOST_NAMED else "")
            text = _("A plan of this name already exists, and will be changed, on: %(machines)s.")
            yield SlipQuestion("name", text % {"machines": named})
