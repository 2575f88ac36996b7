from collections.abc import Callable
from functools import cached_property
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Model, Prefetch, QuerySet
from django.middleware.csrf import get_token
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can, allowed, at_site
from cmms.accounts.pages import FormPage, Link, ListPage, Page, Text
from cmms.core import formats
from cmms.core.web.exports import export_response
from cmms.core.web.tables import ListColumn
from cmms.parts import services
from cmms.parts.corrections import correct_receipt, machines_served_since
from cmms.parts.demand import Recommendation, order_quantity, recommendations
from cmms.parts.forms import OrderedForm, PartForm, ReceiptCorrectionForm, ReceiptForm, StockIssueForm, StocktakeForm
from cmms.parts.models import MachinePart, Movement, MovementKind, Part, awaited
from cmms.parts.ordering import mark_ordered, parts_to_order, unmark_ordered
from cmms.parts.prices import price_text

SEARCHED = ("code", "name", "location", "supplier")
_PARTS = Part.objects.select_related("site")
_PAGE_SIZE = 25
_MARK_FORM = (
    '<form method="post" action="{url}"><input type="hidden" name="csrfmiddlewaretoken" value="{token}">'
    '<button class="button small nowrap" name="from_list" aria-label="{label}: {name}">{label}</button></form>'
)


def _crumbs(part: Part | None = None) -> list[Link]:
    own = [Link(part.code, part.get_absolute_url())] if part else []
    return [Link(_("Spare parts"), reverse("parts:parts")), *own]


def _stock(part: Part) -> str:
    text = f"{formats.number(part.on_hand)} {part.unit}".strip()
    tone = "badge warn" if part.on_order else "badge bad"
    return format_html('<span class="{}">{}</span>', tone if part.shortfall else "", text)


def _machines(part: Part) -> str:
    return "; ".join(listing.machine.code for listing in part.listings.all())


def _expected(part: Part) -> str:
    tone = "badge warn" if part.delivery_is_late else ""
    return format_html('<span class="{}">{}</span>', tone, formats.day(part.expected_on))


_FIRST_COLUMNS = [
    ListColumn("code", _("Code"), link=True, sort="code_key"),
    ListColumn("name", _("Name"), sort="name_key"),
    ListColumn("on_hand", _("In stock"), html=_stock, numeric=True),
    ListColumn("unit", _("Unit"), on_page=False),
    ListColumn("minimum", _("Minimum stock"), numeric=True),
]
_UNIT_COST = ListColumn("unit_cost", _("Cost of one"), show=price_text, numeric=True)
_SUPPLIER = ListColumn("supplier", _("Supplier"))
_LISTINGS = MachinePart.objects.select_related("machine").order_by("machine__code_key")


class PartList(ListPage):
    permission = Can.VIEW_REPORTS
    template_name = "parts/parts.html"
    title = _("Spare parts")
    queryset = _PARTS
    columns = [
        *_FIRST_COLUMNS,
        _UNIT_COST,
        ListColumn("location", _("Storage place")),
        _SUPPLIER,
        ListColumn("machines", _("Machines"), value=_machines, on_page=False),
        ListColumn("ordered_on", _("Ordered on"), on_page=False),
        ListColumn("expected_on", _("Delivery expected"), on_page=False),
        ListColumn("ordered_quantity", _("Quantity on order"), on_page=False),
    ]
    search = SEARCHED
    export_name = "spare-parts"
    empty_text = _("There are no spare parts yet.")

    def get_queryset(self) -> QuerySet[Part]:
        parts = super().get_queryset()
        return parts.prefetch_related(Prefetch("listings", _LISTINGS)) if "export" in self.request.GET else parts

    def get_actions(self) -> list[Link]:
        may_add = allowed(self.request.user, Can.MANAGE)
        return [Link(_("Add part"), reverse("parts:part_add"), primary=True)] if may_add else []

    def row_style(self, row: Part) -> str:
        return "" if row.active else "struck"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        site = self.request.site
        on_order = site.parts.filter(awaited(site.today())).count()
        return super().get_context_data(to_reorder=parts_to_order(site).count(), on_order=on_order, **context)


class ReorderList(PartList):
    export_name = "reorder"
    page_size = _PAGE_SIZE
    empty_text = _("There is nothing to order.")

    def get_queryset(self) -> QuerySet[Part]:
        return parts_to_order(self.request.site).order_by("supplier", "code_key")

    def get_columns(self) -> list[ListColumn]:
        return [
            *_FIRST_COLUMNS,
            ListColumn("hold", _("Recommended stock"), value=self._hold, numeric=True),
            ListColumn("order", _("To order"), value=self._to_order, numeric=True),
            _UNIT_COST,
            _SUPPLIER,
            ListColumn("mark", "", html=self._mark, sort=False, exported=False),
        ]

    def _mark(self, part: Part) -> str:
        if part.ordered_on:
            return format_html('<a class="badge warn" href="{}">{}</a>', part.get_absolute_url(), _("Delivery is late"))
        if not allowed(self.request.user, Can.MAINTAIN):
            return ""
        url = reverse("parts:ordered", args=[part.pk])
        return format_html(_MARK_FORM, url=url, token=self._token, label=gettext("Mark as ordered"), name=part.name)

    @cached_property
    def _token(self) -> str:
        return get_token(self.request)

    @cached_property
    def _recommended(self) -> dict[int, Recommendation]:
        shown = self.table.matches if "export" in self.request.GET else self.table.page
        return recommendations(shown, timezone.now())

    def _hold(self, part: Part) -> int | None:
        return self._recommended[part.pk].hold if part.pk in self._recommended else None

    def _to_order(self, part: Part) -> object:
        return order_quantity(part, self._recommended.get(part.pk))


class OnOrderList(PartList):
    export_name = "on-order"
    empty_text = _("No delivery is awaited.")
    columns = [
        *_FIRST_COLUMNS,
        ListColumn("ordered_quantity", _("Quantity on order"), numeric=True),
        ListColumn("ordered_on", _("Ordered on")),
        ListColumn("expected_on", _("Delivery expected"), html=_expected),
        _SUPPLIER,
    ]

    def get_queryset(self) -> QuerySet[Part]:
        site = self.request.site
        return at_site(site, _PARTS).filter(awaited(site.today())).order_by("expected_on", "code_key")


class PartDetail(Page):
    permission = Can.VIEW_REPORTS
    template_name = "parts/part.html"
    queryset = _PARTS

    def get_crumbs(self) -> list[Link]:
        return _crumbs()

    def get_actions(self) -> list[Link]:
        offered = [
            (Can.MAINTAIN, _("Receive"), "receive"),
            (Can.MAINTAIN, _("Take out"), "issue"),
            (Can.MAINTAIN, _("Count stock"), "count"),
            *([] if self.object.ordered_on else [(Can.MAINTAIN, _("Mark as ordered"), "ordered")]),
            (Can.MANAGE, _("Edit"), "part_edit"),
        ]
        return [
            Link(label, reverse(f"parts:{name}", args=[self.object.pk]), primary=name == "receive")
            for permission, label, name in offered
            if allowed(self.request.user, permission)
        ]

    def get(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        if "export" not in request.GET:
            return super().get(request, *args, **kwargs)
        header = [_("Time"), _("Kind"), _("Change in stock"), _("In stock afterwards"), _("Cost of one"), _("Note")]
        rows = (
            [one.at, one.get_kind_display(), one.change, one.balance, one.unit_cost, one.note]
            for one in self.object.movements.iterator()
        )
        return export_response("stock-movements", request.GET["export"], header, rows)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        part = self.object
        ledger = part.movements.select_related("by", "use__order").prefetch_related("corrections__by")
        movements = Paginator(ledger, _PAGE_SIZE).get_page(self.request.GET.get("page"))
        recommended = recommendations([part], timezone.now()).get(part.pk)
        context["listings"] = _LISTINGS.filter(part=part)
        return super().get_context_data(part=part, page=movements, recommended=recommended, **context)


class PartEdit(FormPage):
    permission = Can.MANAGE
    queryset = _PARTS
    form_class = PartForm
    template_name = "parts/part_form.html"

    def get_title(self) -> Text:
        return _("Edit part") if self.object else _("Add part")

    def get_crumbs(self) -> list[Link]:
        return _crumbs(self.object)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() or {"instance": Part(site=self.request.site)}

    def save(self, form: PartForm) -> Part:
        return services.save_part(form.instance, actor=self.request.actor)


class PartAction(FormPage):
    permission = Can.MAINTAIN
    queryset = _PARTS

    def get_crumbs(self) -> list[Link]:
        return _crumbs(self.object)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(subtitle=str(self.object), **context)


class MarkOrdered(PartAction):
    title = submit_label = _("Mark as ordered")
    intro = _("It leaves the reorder list until it is received, or its delivery is more than a week late.")
    success_message = _("Marked as ordered.")
    form_class = OrderedForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"initial": {name: getattr(self.object, name) for name in OrderedForm.base_fields}}

    def save(self, form: OrderedForm) -> str:
        from_list = "from_list" in self.request.POST
        # The list's button sends no details, and must not erase those that a colleague has entered since.
        if not (from_list and self.object.on_order):
            mark_ordered(self.object, actor=self.request.actor, **form.cleaned_data)
        return reverse("parts:reorder") if from_list else str(self.object.get_absolute_url())


class UnmarkOrdered(PartAction):
    title = submit_label = _("No longer on order")
    intro = _("If the part is below its minimum, it returns to the reorder list.")

    def save(self, form: Any) -> Part:
        return unmark_ordered(self.object, actor=self.request.actor)


class _Move(PartAction):
    book: Callable[..., Movement]

    def save(self, form: StockIssueForm) -> Part:
        typed = dict(form.cleaned_data)
        return type(self).book(self.object, typed.pop("quantity"), actor=self.request.actor, **typed).part


class Receive(_Move):
    title = submit_label = _("Receive")
    form_class = ReceiptForm
    book = services.receive

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"part": self.object}


class ReceiptEdit(FormPage):
    permission = Can.MAINTAIN
    queryset = Movement.objects.filter(kind=MovementKind.RECEIPT).select_related("part__site")
    form_class = ReceiptCorrectionForm
    title = _("Correct receipt")
    intro = _("The stock, the part's cost and the costs of the work orders that have used it since will follow.")

    def get_crumbs(self) -> list[Link]:
        return _crumbs(self.object.part)

    def get_locks(self) -> list[Model]:
        return [*machines_served_since(self.object), self.object.part]

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"receipt": self.object}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(subtitle=f"{self.object.part}, {formats.moment(self.object.at)}", **context)

    def save(self, form: ReceiptCorrectionForm) -> Part:
        return correct_receipt(self.object, actor=self.request.actor, **form.cleaned_data).part


class StockIssue(_Move):
    title = submit_label = _("Take out")
    intro = _("For use without a work order. A part for a work order is taken on that order's page.")
    form_class = StockIssueForm
    book = services.issue


class Count(_Move):
    title = _("Count stock")
    intro = _("The difference from the recorded stock is added to the ledger.")
    form_class = StocktakeForm
    book = services.count_stock
