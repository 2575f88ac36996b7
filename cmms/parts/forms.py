from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import Max
from django.utils.translation import gettext_lazy as _

from cmms.core import formats
from cmms.core.web.forms import Form, KeyField, ServiceForm
from cmms.core.web.questions import SlipQuestion
from cmms.parts.machine_choices import NamedMachinesField
from cmms.parts.models import PRICE_DECIMALS, Movement, MovementKind, Part
from cmms.parts.prices import price_text, trimmed
from cmms.plant.models import Machine

_TIMES_THE_COST = 5
_TIMES_THE_QUANTITY = 10


class QuantityField(forms.DecimalField):
    def __init__(self, label: Any = None, **options: Any) -> None:
        widget = forms.NumberInput({"step": "any", "inputmode": "decimal"})
        label = label or _("Quantity")
        super().__init__(label=label, min_value=Decimal(0), max_digits=12, decimal_places=3, widget=widget, **options)


class PartForm(ServiceForm):
    class Meta:
        model = Part
        fields = [
            "code", "name", "unit", "location", "supplier", "unit_cost", "minimum", "restock_days", "risk_percent",
            "active",
        ]  # fmt: skip
        widgets = {"unit_cost": forms.NumberInput({"step": "any"})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["unit_cost"] = trimmed(self.instance.unit_cost)

    def questions(self) -> Iterator[SlipQuestion]:
        return _about_price(self.cleaned_data["unit_cost"], self.initial["unit_cost"])


class OrderedForm(Form):
    ordered_quantity = QuantityField(required=False, help_text=_("If empty, any receipt completes the delivery."))
    ordered_on = forms.DateField(label=_("Ordered on"), required=False, help_text=_("If empty, today."))
    expected_on = forms.DateField(
        label=_("Delivery expected"), required=False, help_text=_("If empty, after the restocking time.")
    )


class PartMachinesForm(Form):
    machines = NamedMachinesField(Machine.objects.all(), label=_("Machines"), required=False)


class ListingForm(Form):
    """The button that was pressed."""

    add = forms.ModelChoiceField(Part.objects.all(), required=False)
    remove = forms.ModelChoiceField(Part.objects.all(), required=False)


class StockIssueForm(Form):
    quantity = QuantityField()
    note = forms.CharField(label=_("Note"), required=False, max_length=300)
    key = KeyField()


class ReceiptForm(StockIssueForm):
    unit_cost = forms.DecimalField(
        label=_("Cost of one"),
        required=False,
        min_value=Decimal(0),
        decimal_places=PRICE_DECIMALS,
        widget=forms.NumberInput({"step": "any", "inputmode": "decimal"}),
        help_text=_("If empty, the part's cost stays as it is."),
    )
    field_order = ["quantity", "unit_cost"]

    def __init__(self, *args: Any, part: Part, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.usual_cost: Decimal | None = part.unit_cost
        self.others = part.movements.filter(kind=MovementKind.RECEIPT)

    def questions(self) -> Iterator[SlipQuestion]:
        if "unit_cost" in self.changed_data:
            yield from _about_price(self.cleaned_data["unit_cost"], self.usual_cost)
        quantity, most = self.cleaned_data["quantity"], self.others.aggregate(most=Max("change"))["most"]
        if "quantity" in self.changed_data and most and quantity > _TIMES_THE_QUANTITY * most:
            facts = {"quantity": formats.number(quantity), "most": formats.number(most)}
            yield SlipQuestion("quantity", _("%(quantity)s is far more than the largest receipt, %(most)s.") % facts)


class ReceiptCorrectionForm(ReceiptForm):
    def __init__(self, *args: Any, receipt: Movement, **kwargs: Any) -> None:
        price = None if receipt.price is None else trimmed(receipt.price)
        initial = {"quantity": f"{receipt.change.normalize():f}", "unit_cost": price}
        super().__init__(*args, part=receipt.part, initial=initial, **kwargs)
        self.usual_cost, self.others = receipt.cost_before, self.others.exclude(pk=receipt.pk)
        self.fields["quantity"].help_text = _("0 takes the receipt back.")
        del self.fields["note"], self.fields["key"]


class StocktakeForm(StockIssueForm):
    quantity = QuantityField(_("Counted on the shelf"))


class ReturnForm(Form):
    quantity = QuantityField()

    def __init__(self, *args: Any, issued: Movement, **kwargs: Any) -> None:
        super().__init__(*args, initial={"quantity": f"{issued.kept.normalize():f}"}, **kwargs)


def _about_price(price: Decimal | None, usual: Decimal | None) -> Iterator[SlipQuestion]:
    if price is not None and usual and not usual / _TIMES_THE_COST < price < usual * _TIMES_THE_COST:
        text = _("%(price)s for one is far from the %(usual)s that it has cost. Work orders are charged by it.")
        yield SlipQuestion("unit_cost", text % {"price": price_text(price), "usual": price_text(usual)})
