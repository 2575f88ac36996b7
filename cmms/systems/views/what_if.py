"""Variants of a line, and their simulation side by side."""

from collections.abc import Callable, Iterator
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can
from cmms.accounts.pages import DeletePage, FormPage, Link, Page, Text
from cmms.core import formats
from cmms.core.errors import InputError
from cmms.core.text import natural_order
from cmms.reports.periods import Period
from cmms.reports.terms import period_title
from cmms.systems.drawing import Drawing, Look, block_diagram
from cmms.systems.forms import ComparisonForm, VariantForm
from cmms.systems.models import Comparison, Line, LineBlock, Standby
from cmms.systems.services import make_variant
from cmms.systems.views.editing import LineAction
from cmms.systems.views.lines import LineTab, line_crumbs
from cmms.systems.what_if import ask_comparison, progress_of
from reliability.systems import parse_structure
from reliability.systems.errors import MAX_HOURS


def _share(value: float) -> str:
    return formats.percent(value, 2)


def _count(value: float) -> str:
    return formats.number(value, 1)


_FIGURES: dict[str, tuple[Promise, Callable[[float], str]]] = {
    "output": (_("Share of the full output"), _share),
    "availability": (_("Time running"), _share),
    "demand_met": (_("Time with the output needed"), _share),
    "stops": (_("Stops of the line"), _count),
    "failures": (_("Failures of machines"), _count),
    "services": (_("Services"), _count),
}


class WhatIf(LineTab, FormPage):
    write_permission = Can.MANAGE
    template_name = "systems/what_if.html"
    form_class = ComparisonForm

    def get_form_kwargs(self) -> dict[str, Any]:
        likely = self.object.variant_of or self.object.variants.order_by("pk").last()
        return {"line": self.object, "initial": {"variant": self.request.GET.get("variant", likely)}}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        page = Paginator(self.object.comparisons.all(), 10).get_page(self.request.GET.get("page"))
        others = self.object.site.lines.exclude(pk=self.object.pk).exists()
        return super().get_context_data(page=page, has_others=others, **context)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        """Outside a transaction: reading the log takes long, and would hold SQLite's write lock."""
        form = self.get_form()
        if form.is_valid():
            try:
                return redirect(ask_comparison(self.object, actor=self.request.actor, **form.cleaned_data))
            except InputError as error:
                form.add_error(None, error.message)
        return self.render_to_response(self.get_context_data(form=form))


class VariantAdd(LineAction):
    """With ?standby_for=BLOCK, the copy gets a standby machine and is simulated straight away."""

    title = _("Add variant")
    form_class = VariantForm
    template_name = "systems/variant_form.html"

    def save(self, form: VariantForm) -> Comparison | str:
        actor, standby_for = self.request.actor, self.request.GET.get("standby_for")
        variant = make_variant(self.object, actor=actor, name=form.cleaned_data["name"], standby_for=standby_for)
        if standby_for is None:
            return reverse("systems:set_up", args=[variant.pk])
        return ask_comparison(self.object, variant, actor=actor)


class ComparisonDetail(Page):
    permission = Can.VIEW_REPORTS
    queryset = Comparison.objects.select_related("line__site")
    template_name = "systems/comparison.html"

    def get_title(self) -> Text:
        return _("What if: %(name)s") % {"name": self.object.inputs[1]["name"]}

    def get_crumbs(self) -> list[Link]:
        return line_crumbs(self.object.line, "what_if")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        job = self.object
        differences = list(_differences(*job.inputs))
        changed = {block for block, *_rest in differences}
        sides = [(side["name"], _drawing(side, changed)) for side in job.inputs]
        if job.result:
            heads = {"line": job.inputs[0]["name"], "variant": job.inputs[1]["name"], "difference": _("Difference")}
            context["gain"] = {key: value * job.hours for key, value in job.result["output"]["difference"].items()}
            context["money"] = job.line.hour_value and job.line.hour_value * context["gain"]["mean"]
            context["figures"] = [
                (
                    label,
                    [
                        (head, {key: show(value) for key, value in job.result[name][side].items()})
                        for side, head in heads.items()
                    ],
                )
                for name, (label, show) in _FIGURES.items()
                if name != "services" or any(job.result[name][side]["mean"] for side in heads)
            ]
        fits = [
            {"name": name, **block, **job.inputs[0]["behaviours"][name]}
            for name, block in job.inputs[0]["blocks"].items()
        ]
        fits = [fit for fit in fits if fit["mtbf"] < MAX_HOURS]
        context["progress"] = progress_of(job)
        context["period"] = period_title(Period.parse(job.period))
        return super().get_context_data(sides=sides, differences=differences, fits=fits, **context)


class ComparisonDelete(DeletePage):
    permission = Can.MANAGE
    queryset = Comparison.objects.select_related("line__site")
    title = _("Delete simulation")
    intro = _("If it is still running, it stops. Both lines stay.")

    def get_crumbs(self) -> list[Link]:
        return line_crumbs(self.object.line, "what_if")

    def delete_object(self) -> None:
        self.object.delete()


def _drawing(side: dict[str, Any], changed: set[str]) -> Drawing | None:
    looks = {
        name: Look(_("+%(number)s standby") % {"number": block["spares"]} if block["spares"] else "", name in changed)
        for name, block in side["blocks"].items()
    }
    return block_diagram(parse_structure(side["structure"]), looks)


def _differences(first: dict[str, Any], second: dict[str, Any]) -> Iterator[tuple[str, object, str, str]]:
    """Block, what differs, and its value on each side."""
    if first["crews"] != second["crews"]:
        yield "", _label(Line, "crews"), formats.number(first["crews"]), formats.number(second["crews"])
    if first["common_causes"] != second["common_causes"]:
        before, after = ("; ".join(map(_cause, side["common_causes"])) or formats.DASH for side in (first, second))
        yield "", _("Common causes"), before, after
    # PostgreSQL does not keep the order of stored keys.
    for name in sorted({*first["blocks"], *second["blocks"]}, key=natural_order):
        old, new = (side["blocks"].get(name, {}) | side["behaviours"].get(name, {}) for side in (first, second))
        if not (old and new):
            yield name, _("in the line"), str(_("yes") if old else _("no")), str(_("yes") if new else _("no"))
            continue
        for key in sorted(old):
            if old[key] != new[key]:
                yield name, _label(LineBlock, key), _value(key, old[key]), _value(key, new[key])


def _label(model: Any, name: str) -> object:
    return model._meta.get_field(name).verbose_name


def _cause(cause: dict[str, Any]) -> str:
    size = formats.hours(cause["mtbf"], 0) if cause["beta"] is None else formats.percent(cause["beta"])
    return f"{' + '.join(cause['blocks'])} ({size})"


def _value(key: str, value: Any) -> str:
    if key == "standby":
        return str(Standby(value).label)
    if key in ("share", "switch", "fade"):
        return formats.percent(value)
    return formats.DASH if value == MAX_HOURS else formats.number(value)
