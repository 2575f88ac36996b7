"""The filters of the log, for the API and the page. Other pages link to the log with these names."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import at_site
from cmms.core.indexes import by_key
from cmms.core.text import match_key, whole_number
from cmms.core.web.forms import Form
from cmms.downtime.listing import IndexedFilter, LogSelection, of_category
from cmms.downtime.models import Category, Reason, Stop
from cmms.downtime.queries import of_machines, reaching, still_open
from cmms.downtime.starter_reasons import reading_order, shown_reason, shown_reasons
from cmms.plant.areas import AreaFilter, in_area
from cmms.plant.models import Component, Machine, Site, Tool
from reliability.clock import midnight, to_datetime

Stops = QuerySet[Stop]

_ALL = ("", _("All"))
_NOT_GIVEN = ("none", _("Not given"))
_CAUSES: dict[str, Any] = {"reason": Reason, "component": Component, "tool": Tool}


def _by_row(model: Any, label: Any, **options: Any) -> Any:
    return django_filters.ModelChoiceFilter(queryset=model.objects.all(), label=label, **options)


def _by_cause(model: Any, label: Any) -> Any:
    return _by_row(model, label, null_value=_NOT_GIVEN[0], null_label=_NOT_GIVEN[1])


def _by_name(cause: str) -> Any:
    return django_filters.CharFilter(
        cause,
        method="unchanged",
        max_length=200,
        widget=forms.HiddenInput,
        help_text="Case and outer spaces do not count.",
    )


class StopFilter(django_filters.FilterSet):  # type: ignore[misc]
    """Voided stops pass only when asked for. The caller limits the choices to a person's sites."""

    machine = _by_row(Machine, _("Machine"))
    area = AreaFilter(widget=forms.HiddenInput)
    category = django_filters.ChoiceFilter(label=_("Category"), choices=Category.choices, empty_label=_ALL[1])
    reason = _by_cause(Reason, _("Reason"))
    component = _by_cause(Component, _("Component"))
    tool = _by_cause(Tool, _("Tool"))
    reason_name = _by_name("reason")
    component_name = _by_name("component")
    tool_name = _by_name("tool")
    site = django_filters.ModelChoiceFilter("machine__site", queryset=Site.objects.all())
    open = django_filters.TypedChoiceFilter(choices=[("true", "true"), ("false", "false")], method="unchanged")
    voided = django_filters.ChoiceFilter(
        choices=[(value, value) for value in ("false", "true", "any")],
        method="unchanged",
        help_text="By default, false.",
    )
    start_from = django_filters.IsoDateTimeFilter("start", "gte", help_text="Starts at this time or later.")
    start_before = django_filters.IsoDateTimeFilter("start", "lt")
    reaches = django_filters.IsoDateTimeFilter(
        "start", help_text="Starts at this time or later, or lasts beyond it. With start_before: overlaps."
    )

    class Meta:
        model = Stop
        fields: list[str] = []

    def wanted(self) -> dict[str, Any]:
        """The value of each filter above that is in force."""
        return dict(self.form.cleaned_data)

    def unchanged(self, stops: Stops, name: str, value: str) -> Stops:
        """Tells the API's schema that the value is a text. `select` applies all filters."""
        return stops

    def select(self, machines: QuerySet[Machine]) -> tuple[Stops, LogSelection]:
        """How the stops of these machines are chosen, and those that meet its `conditions`."""
        wanted = defaultdict(str, self.wanted())
        machines = in_area(machines, wanted["area"] or None, "")
        if wanted["site"]:
            machines = machines.filter(site=wanted["site"])
        if wanted["machine"]:
            machines = machines.filter(pk=wanted["machine"].pk)
        without_cause = Q(*((cause, None) for cause in ("component", "tool") if wanted[cause] == _NOT_GIVEN[0]))
        is_open = Q(pk__in=still_open(Stop.objects.all(), timezone.now())) if wanted["open"] else Q()
        state = ~is_open if wanted["open"] == "false" else is_open
        voided = {"true": True, "any": None}.get(wanted["voided"], False)
        filters = list(_indexed_filters(wanted, machines))
        selection = LogSelection(filters, _in_time(wanted), without_cause, state, voided, machines, wanted["category"])
        stops = self.queryset.filter(*selection.conditions)
        return by_key(stops) if wanted["open"] == "true" else stops, selection


def _indexed_filters(wanted: dict[str, Any], machines: QuerySet[Machine]) -> Iterator[IndexedFilter]:
    if wanted["voided"] == "true":
        yield IndexedFilter("stop_voided", Q(voided=True))
    for cause in ("component", "tool"):
        if isinstance(wanted[cause], _CAUSES[cause]):
            yield IndexedFilter(f"stop_by_{cause}", Q((cause, wanted[cause]), (f"{cause}__isnull", False)))
    if wanted["machine"]:
        yield IndexedFilter("stop_by_machine", Q(machine=wanted["machine"] if machines.exists() else 0))
    if reason := wanted["reason"]:
        yield IndexedFilter("stop_by_reason", Q(reason=None if reason == _NOT_GIVEN[0] else reason))
    for cause, model in _CAUSES.items():
        if text := wanted[f"{cause}_name"]:
            named = model.objects.filter(name_key=match_key(text)).values("pk")
            yield IndexedFilter(f"stop_by_{cause}", Q((f"{cause}__in", named), (f"{cause}__isnull", False)), False)
    if wanted["category"]:
        yield of_category(wanted["category"])
    if not wanted["machine"] and (own := of_machines(machines)):
        yield IndexedFilter("stop_by_machine", own, one_value=False)


def _in_time(wanted: dict[str, Any]) -> Q:
    bounds = {"start__gte": wanted["start_from"], "start__lt": wanted["start_before"]}
    time = Q(**{lookup: moment for lookup, moment in bounds.items() if moment})
    return time & reaching(wanted["reaches"]) if wanted["reaches"] else time


class _LogPageForm(Form):
    """What the page asks in its own terms: days where the API takes instants, and one state for open and voided."""

    state = forms.ChoiceField(
        label=_("State"),
        required=False,
        choices=[
            ("", pgettext_lazy("stops", "Not voided")),
            ("open", pgettext_lazy("stops", "Still open")),
            ("voided", pgettext_lazy("stops", "Voided")),
            ("all", _("All")),
        ],
    )
    started = forms.BooleanField(required=False, widget=forms.HiddenInput)
    field_order = ["machine", "from", "to", "category", *_CAUSES]

    def clean(self) -> None:
        first, last = self.cleaned_data.get("from"), self.cleaned_data.get("to")
        if first and last and last < first:
            self.add_error("to", gettext("The end is before the start."))

    def unseen(self) -> Iterator[str]:
        """The filters in force that have no field to show them."""
        for name, model in _CAUSES.items():
            if text := self.cleaned_data.get(f"{name}_name"):
                yield f"{capfirst(model._meta.verbose_name)}: {shown_reason(text) if model is Reason else text}"
        if area := self.cleaned_data.get("area"):
            yield f"{capfirst(area._meta.verbose_name)}: {area}"
        if self.cleaned_data.get("started"):
            yield gettext("Only stops that start in the period")


class LogPageFilter(StopFilter):
    """The same filters behind the page's form, for one site."""

    _SET_BY_PAGE = ("site", "open", "voided", "start_from", "start_before", "reaches")

    def __init__(self, data: Any, stops: Stops, *, site: Site) -> None:
        super().__init__(data, stops)
        self._site = site
        self._offer_choices(self.form.fields)

    def get_form_class(self) -> type[Form]:
        fields = {name: one.field for name, one in self.filters.items() if name not in self._SET_BY_PAGE}
        fields["from"] = forms.DateField(label=pgettext_lazy("period", "From"), required=False)
        fields["to"] = forms.DateField(label=pgettext_lazy("period", "To"), required=False)
        return type("LogPageForm", (_LogPageForm,), fields)

    def wanted(self) -> dict[str, Any]:
        wanted = super().wanted()
        state, started, first, last = map(wanted.pop, ("state", "started", "from", "to"))
        return wanted | {
            "open": "true" if state == "open" else "",
            "voided": {"voided": "true", "all": "any"}.get(state, "false"),
            "start_from" if started else "reaches": first and self._midnight(first),
            "start_before": last and self._midnight(last + timedelta(days=1)),
        }

    def _midnight(self, day: date) -> datetime:
        return to_datetime(midnight(day, self._site.zone))

    def _offer_choices(self, fields: dict[str, Any]) -> None:
        for name in ("machine", "area", *_CAUSES):
            fields[name].queryset = at_site(self._site, fields[name].queryset)
        machines = {str(pk): code for pk, code in self._site.machines.values_list("pk", "code")}
        fields["machine"].widget.choices = [_ALL, *machines.items()]
        stored = list(self._site.reasons.values_list("category", "pk", "name"))
        shown = shown_reasons(row[2] for row in stored)
        reasons = sorted(((kind, pk, shown[name]) for kind, pk, name in stored), key=lambda row: reading_order(row[2]))
        groups = [(label, [row[1:] for row in reasons if row[0] == category]) for category, label in Category.choices]
        fields["reason"].widget.choices = [_ALL, _NOT_GIVEN, *(group for group in groups if group[1])]
        machine = self.data.get("machine")
        for name in ("component", "tool"):
            # A site can have thousands, so they are offered for one machine only.
            rows, chosen = fields[name].queryset.values_list("pk", "name"), self.data.get(name, "")
            offered = list(rows.filter(machine=machine)) if machine in machines else []
            if whole_number(chosen) and int(chosen) not in dict(offered):
                offered += rows.filter(pk=chosen)
            fields[name].widget.choices = [_ALL, _NOT_GIVEN, *offered]
            if not (offered or chosen):
                del fields[name]
