"""What the pages of this app share."""

from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render

from cmms.accounts.pages import FormPage
from cmms.accounts.requests import get_visible, limit_choices
from cmms.core.text import whole_number
from cmms.plant.models import Machine
from cmms.work.forms.orders import MachineChoiceForm


class MachineFormPage(FormPage):
    """Edits a row of a machine, or adds one. Without ?machine= it first asks which machine."""

    machine: Machine

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if "pk" not in kwargs:
            if not (chosen := whole_number(request.GET.get("machine"))):
                return self._ask_for_machine()
            self.machine = get_visible(request, Machine.objects.select_related("site"), pk=chosen)
        return super().dispatch(request, *args, **kwargs)

    def new_row(self) -> Any:
        raise NotImplementedError

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() or {"instance": self.new_row()}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        machine = self.object.machine if self.object else self.machine
        return super().get_context_data(subtitle=f"{machine.code} {machine.name}", **context)

    def _ask_for_machine(self) -> HttpResponseBase:
        form = MachineChoiceForm()
        field: Any = form.fields["machine"]
        field.queryset = Machine.objects.in_service()
        context = {"title": self.get_title(), "crumbs": self.get_crumbs(), "form": limit_choices(self.request, form)}
        return render(self.request, "work/choose_machine.html", context)
