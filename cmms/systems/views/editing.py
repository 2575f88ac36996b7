"""The pages that change a line."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can
from cmms.accounts.pages import DeletePage, FormPage, Link, Text
from cmms.systems import services
from cmms.systems.editor import LineForm
from cmms.systems.forms import BlockForm, CauseForm
from cmms.systems.models import Line, LineBlock, LineCause
from cmms.systems.views.lines import line_crumbs


class LineAction(FormPage):
    permission = Can.MANAGE
    queryset = Line.objects.select_related("site")

    def get_crumbs(self) -> list[Link]:
        return line_crumbs(self.object)


class LineEdit(LineAction):
    template_name = "systems/editor.html"

    def get_title(self) -> Text:
        return _("Edit line") if self.object else _("Add line")

    def get_form(self) -> forms.BaseForm:
        line = self.get_object() or Line(site=self.request.site)
        posted = self.request.POST if self.request.method == "POST" else None
        return LineForm(posted, instance=line, bound="step" not in self.request.POST)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "step" in request.POST:
            return self.render_to_response(self.get_context_data())
        return super().post(request, *args, **kwargs)

    def save(self, form: LineForm) -> Line:
        form.instance.structure = form.text
        return services.save_line(form.instance, actor=self.request.actor, blocks=form.typed_rates())


class LineDelete(DeletePage, LineAction):
    title = _("Delete line")
    intro = _("Its simulations go with it. Its machines, their log and its variants stay.")
    leads_to = "systems:lines"

    def delete_object(self) -> None:
        services.delete_line(self.object, actor=self.request.actor)


class CauseAdd(LineAction):
    title = _("Add common cause")
    intro = _(
        "One cause, such as a shared coolant supply, that stops several blocks at once. It adds no failures: "
        "it says how many of those in the log come together."
    )
    form_class = CauseForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"line": self.object}

    def save(self, form: CauseForm) -> str:
        causes = [*services.cause_values(self.object), form.cleaned_data]
        return _set_up(services.save_line(self.object, actor=self.request.actor, causes=causes))


class _LineEditPage(FormPage):
    permission = Can.MANAGE

    def get_crumbs(self) -> list[Link]:
        return line_crumbs(self.object.line, "set_up")


class BlockEdit(_LineEditPage):
    queryset = LineBlock.objects.select_related("line__site")
    form_class = BlockForm
    template_name = "systems/block_form.html"

    def save(self, form: BlockForm) -> str:
        blocks = {self.object.name: form.cleaned_data}
        return _set_up(services.save_line(self.object.line, actor=self.request.actor, blocks=blocks))


class CauseDelete(DeletePage, _LineEditPage):
    queryset = LineCause.objects.select_related("line__site")
    title = _("Delete common cause")
    intro = _("Its blocks then fail independently.")

    def delete_object(self) -> None:
        line = self.object.line
        causes = [cause for cause in services.cause_values(line) if cause["blocks"] != self.object.blocks]
        services.save_line(line, actor=self.request.actor, causes=causes)


def _set_up(line: Line) -> str:
    return reverse("systems:set_up", args=[line.pk])
