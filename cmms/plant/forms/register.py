from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from cmms.core.text import match_key
from cmms.core.web.forms import Form, ServiceForm, adapt_fields
from cmms.core.web.tick_list import TickList
from cmms.core.web.uploads import DOCUMENT_ACCEPT, MOST_DOCUMENT_MEGABYTES
from cmms.plant.areas import with_those_below
from cmms.plant.models import Area, Document, Machine, OwnField, Site
from cmms.plant.services.many_machines import COSTS

_NONE = "none"


class AreaForm(ServiceForm):
    class Meta:
        model = Area
        fields = ["name", "parent"]
        help_texts = {"parent": _("Empty for a hall. For a cell or line, its hall.")}

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        if self.instance.pk:
            parent: Any = self.fields["parent"]
            parent.queryset = Area.objects.exclude(pk__in=with_those_below(self.instance))


class OwnFieldForm(ServiceForm):
    class Meta:
        model = OwnField
        fields = ["name"]


class DocumentForm(ServiceForm):
    file = forms.FileField(
        label=_("File"), required=False, max_length=255, widget=forms.FileInput({"accept": DOCUMENT_ACCEPT})
    )
    owner = forms.ChoiceField(label=_("Belongs to"))
    field_order = ["file", "url", "title", "kind", "owner"]

    class Meta:
        model = Document
        fields = ["url", "title", "kind"]
        labels = {"url": _("Or a link")}
        help_texts = {"title": _("If empty, the file's name.")}

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        document = self.instance
        self.fields["file"].help_text = _(
            "PDF, a photo, an office document, DWG, DXF, STEP or ZIP, of at most %(limit)s MB."
        ) % {"limit": MOST_DOCUMENT_MEGABYTES}
        if document.pk:
            del self.fields["file" if document.url else "url"]
            self.fields["url" if document.url else "file"].label = _("Link") if document.url else _("Newer file")
        # From a machine's page the choice is between it and its type.
        only = document.machine if not document.pk else None
        offered = document.site.machines.filter(pk=only.pk) if only else document.site.machines.all()
        machines = list(offered.values_list("pk", "code", "name", "type"))
        spellings = dict.fromkeys(machine_type for *_names, machine_type in machines)
        types = {match_key(name): name for name in [*spellings, document.machine_type]}
        owner: Any = self.fields["owner"]
        if only:
            owner.widget = forms.RadioSelect()
        owner.choices = [
            *([] if only else [("", "")]),
            *((pk, f"{code} {name}".strip()) for pk, code, name, _type in machines),
            *(
                (f"type:{name}", _("Every machine of the type %(type)s") % {"type": name})
                for key, name in sorted(types.items())
                if key
            ),
        ]
        of_type = f"type:{document.machine_type}" if document.machine_type else ""
        self.initial["owner"] = str(document.machine_id or of_type)

    def document(self) -> Document:
        document: Document = self.instance
        owner = self.cleaned_data["owner"]
        document.machine = None if owner.startswith("type:") else document.site.machines.filter(pk=owner).first()
        document.machine_type = owner.removeprefix("type:") if owner.startswith("type:") else ""
        return document


class ManyMachinesForm(Form):
    """A field that is left empty changes nothing."""

    machines = forms.ModelMultipleChoiceField(
        Machine.objects.all(),
        label=_("Machines"),
        widget=TickList,
        error_messages={"required": _("Tick the machines that are to change.")},
    )
    area = forms.ChoiceField(label=_("Area"), required=False)
    type = forms.CharField(label=_("Type"), required=False, max_length=100)
    criticality = forms.ChoiceField(label=_("Criticality"), required=False)
    calendar = forms.ChoiceField(label=_("Calendar"), required=False)
    calendar_from = forms.DateField(
        label=_("The calendar applies from"),
        required=False,
        help_text=_("If empty, from the beginning: past figures are recalculated."),
    )

    def __init__(self, *, site: Site, offered: Any, **options: Any) -> None:
        super().__init__(**options)
        fields: dict[str, Any] = self.fields
        fields["machines"].queryset = offered
        named = offered.values_list("pk", "code", "name", "area__path")
        fields["machines"].choices = [(pk, " · ".join(filter(None, names))) for pk, *names in named]
        self._rows: dict[str, dict[str, Any]] = {}
        unchanged = ("", _("Leave as it is"))
        for name, rows, none in (
            ("area", site.areas, _("No area")),
            ("calendar", site.calendars, _("Around the clock")),
        ):
            self._rows[name] = {str(row.pk): row for row in rows.all()}
            fields[name].choices = [unchanged, *((pk, str(row)) for pk, row in self._rows[name].items()), (_NONE, none)]
        model: Any = Machine._meta
        fields["criticality"].choices = [unchanged, *model.get_field("criticality").choices]
        for name in COSTS:
            fields[name] = forms.FloatField(label=capfirst(model.get_field(name).verbose_name), required=False)
        adapt_fields(self)

    def values(self) -> dict[str, Any]:
        given = {name: value for name, value in self.cleaned_data.items() if value not in ("", None)}
        chosen = {name: rows.get(given[name]) for name, rows in self._rows.items() if name in given}
        return {name: value for name, value in (given | chosen).items() if name not in ("machines", "calendar_from")}
