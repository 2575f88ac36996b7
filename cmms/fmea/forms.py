from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from cmms.core.web.forms import Form, KeyField, ServiceForm
from cmms.core.web.tick_list import TickList
from cmms.downtime.models import Category, Reason
from cmms.fmea.models import ASPECTS, FailureClass, FailureMode
from cmms.plant.models import Machine


class ClassForm(ServiceForm):
    class Meta:
        model = FailureClass
        fields = list(ASPECTS)


class ModeForm(ServiceForm):
    class Meta:
        model = FailureMode
        fields = ["component", "reason", "effect", "severity", "cause", "controls", "detection"]
        widgets = {"component": forms.TextInput({"list": "components"})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["reason"].queryset = Reason.objects.filter(category=Category.REPAIR)  # type: ignore[attr-defined]
        for name in ("severity", "detection"):
            self.fields[name].widget.attrs.update(min=1, max=10)


class ActionForm(Form):
    title = forms.CharField(label=_("What is to be done"), max_length=200)
    due = forms.DateField(label=_("Due"), required=False)
    machines = forms.ModelMultipleChoiceField(Machine.objects.none(), label=_("Machines"), widget=TickList)
    key = KeyField()

    def __init__(self, *args: Any, mode: FailureMode, **kwargs: Any) -> None:
        in_service = mode.site.machines.of_type(mode.machine_type).in_service()
        super().__init__(*args, initial={"machines": list(in_service)}, **kwargs)
        self.fields["machines"].queryset = in_service  # type: ignore[attr-defined]
