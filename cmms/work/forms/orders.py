from collections.abc import Iterator
from copy import copy
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from cmms.core import formats
from cmms.core.web.forms import Form, KeyField, ServiceForm
from cmms.core.web.questions import SlipQuestion
from cmms.core.web.uploads import ATTACHMENT_ACCEPT, check_attachment
from cmms.parts.forms import QuantityField
from cmms.parts.machine_choices import NamedMachineField
from cmms.parts.models import Part
from cmms.plant.models import Machine
from cmms.work.forms.slips import about_due_date, about_reading
from cmms.work.models import ChecklistItem, OrderKind, Reading, WorkOrder
from cmms.work.models.choices import MAX_TEXT_LENGTH
from cmms.work.selection import workers
from cmms.work.services.order_items import kept_parts
from cmms.work.services.orders import open_breakdown_for, order_of
from cmms.work.steps import STEPS_HELP


class JobForm(ServiceForm):
    """For a plan or an order whose machine is known. Fields with nothing to choose from are left out."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        machine = self.instance.machine
        if "assignee" in self.fields:
            self.offer("assignee", workers() | workers().model.objects.filter(pk=self.instance.assignee_id))
        self.offer("component", machine.components.all())
        self.offer("tool", machine.tools.all())

    def offer(self, name: str, rows: Any) -> None:
        field = self.fields.get(name)
        if isinstance(field, forms.ModelChoiceField):
            field.queryset = rows
            if not rows.exists():
                del self.fields[name]

    def changes(self, *names: str) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in self.changed_data if name in names}


class OrderForm(JobForm):
    steps = forms.CharField(label=_("Checklist"), required=False, widget=forms.Textarea, help_text=STEPS_HELP)
    key = KeyField()

    class Meta:
        model = WorkOrder
        fields = [
            "title", "description", "kind", "priority", "assignee", "due", "due_time", "estimated_hours",
            "component", "tool", "stops_machine", "renews", "cause", "remedy", "other_cost",
        ]  # fmt: skip

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        order = self.instance
        unwanted = ["kind", "key"] if order.pk else ["cause", "remedy", "other_cost"]
        if order.pk:
            self.initial["steps"] = "\n".join(str(item.written) for item in order.checklist.select_related("meter"))
            unwanted += ["stops_machine", "renews"] if order.kind == OrderKind.CORRECTIVE else []
        for name in unwanted:
            del self.fields[name]

    def questions(self) -> Iterator[SlipQuestion]:
        yield from about_due_date(self, "due")
        stop = None if self.instance.pk else open_breakdown_for(self.instance)
        if stop and (rival := order_of(stop)) and not (rival.key and rival.key == self.cleaned_data["key"]):
            said = _("The open breakdown already has the work order %(order)s. This one would be a separate job.")
            yield SlipQuestion("kind", said % {"order": rival})


class RequestForm(JobForm):
    """What an operator fills in."""

    file = forms.FileField(
        label=_("Photo or file"),
        required=False,
        validators=[check_attachment],
        widget=forms.FileInput({"accept": ATTACHMENT_ACCEPT}),
    )
    key = KeyField()

    class Meta:
        model = WorkOrder
        fields = ["title", "description", "priority", "component"]


class MachineChoiceForm(Form):
    machine = NamedMachineField(Machine.objects.all(), label=_("Machine"))


class WhyForm(Form):
    why = forms.CharField(label=_("Why"), required=False, max_length=MAX_TEXT_LENGTH)


class CancelForm(WhyForm):
    return_parts = forms.TypedChoiceField(
        label=_("What happens to its parts?"),
        choices=[("yes", _("They go back to stock")), ("no", _("They are used up, and stay charged to the order"))],
        coerce=lambda answer: answer == "yes",
        widget=forms.RadioSelect,
    )

    def __init__(self, *args: Any, order: WorkOrder, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        taken = [f"{formats.number(use.movement.kept)} × {use.movement.part}" for use in kept_parts(order)]
        if taken:
            self.fields["return_parts"].help_text = ", ".join(taken)
        else:
            del self.fields["return_parts"]


class TickForm(Form):
    done = forms.BooleanField(label=_("Step done"), required=False)


class StepValueForm(Form):
    value = forms.FloatField(widget=forms.NumberInput({"step": "any"}))

    def __init__(self, *args: Any, step: ChecklistItem, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        assert step.meter
        self.reading = copy(step.reading) or Reading(meter=step.meter)
        self.fields["value"].label = f"{step.meter} ({step.meter.unit})" if step.meter.unit else str(step.meter)

    def questions(self) -> Iterator[SlipQuestion]:
        self.reading.value = self.cleaned_data["value"]
        return about_reading(self.reading)


class AssignForm(Form):
    assignee = forms.ModelChoiceField(workers(), label=_("Who is to do it?"), widget=forms.RadioSelect)


class CommentForm(Form):
    text = forms.CharField(label=_("Comment"), required=False, max_length=MAX_TEXT_LENGTH, widget=forms.Textarea)
    file = RequestForm.base_fields["file"]

    def clean(self) -> dict[str, Any]:
        if not (self.errors or self.cleaned_data["text"] or self.cleaned_data["file"]):
            raise forms.ValidationError(_("Write a comment or choose a file."))
        return self.cleaned_data


class UsePartForm(Form):
    part = forms.ModelChoiceField(Part.objects.all(), widget=forms.HiddenInput)
    quantity = QuantityField()
    key = KeyField()
