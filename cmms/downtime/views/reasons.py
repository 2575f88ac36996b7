from itertools import chain
from typing import Any

import django_filters
from django.db.models import Case, QuerySet, Value, When
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can
from cmms.accounts.pages import DeletePage, FormPage, Link, ListPage, Text
from cmms.core.templatetags.ui import badge
from cmms.core.web.tables import ListColumn
from cmms.downtime.forms.reasons import ReasonForm
from cmms.downtime.models import Category, Reason
from cmms.downtime.services.reasons import add_starter_reasons, delete_reason, save_reason
from cmms.downtime.starter_reasons import STARTER_SET, shown_reason, spellings
from cmms.plant.views.start import guide_or


class _ReasonFilter(django_filters.FilterSet):  # type: ignore[misc]
    category = django_filters.ChoiceFilter(label=_("Category"), choices=Category.choices, empty_label=_("All"))


class ReasonList(ListPage):
    permission = Can.MANAGE
    title = _("Reasons")
    subtitle = _("What operators choose from when a machine stops. A few clear ones work better than many.")
    template_name = "downtime/reasons.html"
    queryset = Reason.objects.all()
    columns = [
        ListColumn("name", _("Name"), show=shown_reason, link=True, sort="shown"),
        ListColumn(
            "category", _("Category"), html=lambda reason: badge(reason.get_category_display(), reason.category)
        ),
        ListColumn("renews", _("Renews the machine"), show=lambda renews: _("yes") if renews else ""),
        ListColumn("offered", _("Offered to operators")),
    ]
    search = ["name", "shown"]
    filterset_class = _ReasonFilter
    export_name = "reasons"

    def get_queryset(self) -> QuerySet[Reason]:
        starters = (When(name__in=spellings(name), then=Value(name)) for name in map(str, chain(*STARTER_SET.values())))
        reasons: QuerySet[Reason] = super().get_queryset().annotate(shown=Case(*starters, default="name"))
        return reasons.order_by("category", Lower("shown"))

    def get_actions(self) -> list[Link]:
        return [
            Link(_("Add the starter set"), reverse("downtime:reasons_starter")),
            Link(_("Add reason"), reverse("downtime:reason_add"), primary=True),
        ]


class _ReasonAction(FormPage):
    permission = Can.MANAGE
    queryset = Reason.objects.select_related("site")

    def get_crumbs(self) -> list[Link]:
        return [Link(_("Reasons"), reverse("downtime:reasons"))]


class ReasonEdit(_ReasonAction):
    form_class = ReasonForm
    template_name = "downtime/reason_form.html"

    def get_title(self) -> Text:
        return str(self.object or _("Add reason"))

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() or {"instance": Reason(site=self.request.site, category=Category.REPAIR)}

    def save(self, form: ReasonForm) -> str:
        save_reason(form.instance, actor=self.request.actor)
        return reverse("downtime:reasons")


class ReasonDelete(DeletePage, _ReasonAction):
    intro = _("Only a reason that nothing refers to can be deleted.")

    def delete_object(self) -> None:
        delete_reason(self.object, actor=self.request.actor)


class StarterSet(_ReasonAction):
    title = _("Add the starter set")
    intro = _(
        "About twenty reasons that suit most plants, such as Electrical fault, No material and Changeover."
        " Yours stay as they are, and you can rename or delete any of the new ones."
    )
    submit_label = _("Add the starter set")

    def save(self, form: object) -> str:
        add_starter_reasons(self.request.site, actor=self.request.actor)
        return guide_or(reverse("downtime:reasons"), self.request)
