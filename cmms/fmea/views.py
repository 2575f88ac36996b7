from collections import Counter, defaultdict
from functools import cached_property
from typing import Any

from django.urls import reverse
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can, allowed
from cmms.accounts.pages import DeletePage, FormPage, Link, Page, Text
from cmms.core.text import match_key
from cmms.core.web.exports import export_response
from cmms.downtime.models import Category, Stop
from cmms.fmea import services
from cmms.fmea.forms import ActionForm, ClassForm, ModeForm
from cmms.fmea.models import ASPECTS, FailureClass, FailureMode
from cmms.fmea.sheet import FmeaSheet, fmea_sheet
from cmms.plant.models import Component, Machine, Site

_MOST_UNASSESSED = 30
_MACHINES = Machine.objects.exclude(type="").select_related("site")
_MODES = FailureMode.objects.select_related("site", "reason")


def _crumbs(site: Site, machine_type: str = "") -> list[Link]:
    """A sheet's address names any machine of its type."""
    sheet = [Link(one.type, reverse("fmea:sheet", args=[one.pk])) for one in site.machines.of_type(machine_type)[:1]]
    return [Link(_("Failure modes"), reverse("fmea:types")), *sheet]


class Types(Page):
    permission = Can.VIEW_REPORTS
    template_name = "fmea/types.html"
    title = _("Failure modes")
    subtitle = _("An FMEA sheet for each type of machine: what can fail, how bad it is, and what is done about it.")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        groups = defaultdict(list)
        for machine in self.request.site.machines.values("pk", "code", "type"):
            groups[match_key(machine["type"])].append(machine)
        modes = Counter(self.request.site.failure_modes.values_list("type_key", flat=True))
        untyped = groups.pop("", [])
        types = [(group[0], [one["code"] for one in group], modes[key]) for key, group in sorted(groups.items())]
        return super().get_context_data(types=types, untyped=len(untyped), **context)


class SheetPage(Page):
    permission = Can.VIEW_REPORTS
    template_name = "fmea/sheet.html"
    queryset = _MACHINES

    def get_title(self) -> Text:
        return f"FMEA: {self.object.type}"

    def get_crumbs(self) -> list[Link]:
        return _crumbs(self.object.site)

    def get_actions(self) -> list[Link]:
        add = Link(_("Add failure mode"), reverse("fmea:mode_add", args=[self.object.pk]), primary=True)
        return [add] if allowed(self.request.user, Can.MANAGE) else []

    @cached_property
    def sheet(self) -> FmeaSheet:
        return fmea_sheet(self.object.site, self.object.type, timezone.now())

    def get(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        if "export" not in request.GET:
            return super().get(request, *args, **kwargs)
        own = ("effect", "cause", "controls", "severity", "detection")
        header = [
            *(_("Component"), _("Symptom")),
            *(capfirst(FailureMode._meta.get_field(name).verbose_name) for name in own),  # type: ignore[union-attr]
            *(_("Occurrence"), _("Risk number"), _("Failures"), _("Lost hours")),
        ]
        rows = (
            [
                row.component,
                row.shown_reason,
                *(getattr(row.mode, name, None) for name in own),
                row.occurrence,
                row.risk,
                row.failures,
                row.down_hours,
            ]
            for row in (*self.sheet.assessed, *self.sheet.unassessed)
        )
        return export_response("fmea", request.GET["export"], header, rows)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        classes = [
            (
                ClassForm.base_fields[aspect].label,
                [
                    (dict(ASPECTS[aspect].choices).get(value, _("Not classified")), count)
                    for value, count in counts.items()
                ],
            )
            for aspect, counts in self.sheet.classes.items()
        ]
        unassessed = self.sheet.unassessed[:_MOST_UNASSESSED]
        return super().get_context_data(sheet=self.sheet, unassessed=unassessed, classes=classes, **context)


class _ModePage(FormPage):
    permission = Can.MANAGE
    queryset: Any = _MODES

    @property
    def mode(self) -> FailureMode:
        return self.object  # type: ignore[no-any-return]

    def get_crumbs(self) -> list[Link]:
        return _crumbs(self.mode.site, self.mode.machine_type)


class ModeEdit(_ModePage):
    form_class = ModeForm
    template_name = "fmea/mode.html"

    def get_actions(self) -> list[Link]:
        pages = ((_("Delete"), "fmea:mode_delete"), (_("Raise an action"), "fmea:action"))
        return [Link(label, reverse(name, args=[self.mode.pk])) for label, name in pages if self.mode.pk]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        known = Component.objects.filter(machine__in=self.mode.site.machines.of_type(self.mode.machine_type))
        return super().get_context_data(
            mode=self.mode, components=dict.fromkeys(known.values_list("name", flat=True)), **context
        )

    def save(self, form: ModeForm) -> str:
        services.save_mode(form.instance, actor=self.request.actor)
        return self.get_crumbs()[-1].url


class ModeAdd(ModeEdit):
    queryset = _MACHINES
    title = _("Add failure mode")

    @property
    def mode(self) -> FailureMode:
        return FailureMode(site=self.object.site, machine_type=self.object.type)

    def get_form_kwargs(self) -> dict[str, Any]:
        query = self.request.GET
        reason = self.object.site.reasons.filter(category=Category.REPAIR, name=query.get("reason", "")).first()
        return {"instance": self.mode, "initial": {"component": query.get("component", ""), "reason": reason}}


class ModeDelete(DeletePage, _ModePage):
    intro = _("Its work orders and the logged failures stay.")


class RaiseAction(_ModePage):
    form_class = ActionForm
    intro = _("Each chosen machine gets a work order.")
    submit_label = _("Raise an action")

    def get_title(self) -> str:
        return f"{self.submit_label}: {self.mode}"

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"mode": self.mode}

    def save(self, form: ActionForm) -> str:
        services.raise_action(self.mode, actor=self.request.actor, **form.cleaned_data)
        return self.get_crumbs()[-1].url


class Classify(FormPage):
    permission = Can.MAINTAIN
    queryset = Stop.objects.filter(category=Category.REPAIR).select_related("machine")
    form_class = ClassForm
    title = _("Classify the failure")

    def get_crumbs(self) -> list[Link]:
        return [
            Link(f"{self.object.machine}: {self.object.reason or gettext('Breakdown')}", self.object.get_absolute_url())
        ]

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"instance": FailureClass.objects.filter(stop=self.object).first()}

    def save(self, form: ClassForm) -> Stop:
        return services.classify_failure(self.object, form.cleaned_data, actor=self.request.actor).stop
