from datetime import date
from decimal import Decimal

import pytest

from cmms.core.errors import InputError
from cmms.parts.models import Part
from cmms.parts.services import MAX_STOCK, receive, save_part
from tests.support.work import NOBODY, new_part


def test_a_receipt_with_an_impossible_price_or_quantity_changes_nothing(site):
    part = new_part(site, 1)
    for quantity, price, field in [(1, "-1", "unit_cost"), (1, "0.0000001", "unit_cost"), (MAX_STOCK, "1", "quantity")]:
        with pytest.raises(InputError) as caught:
            receive(part, Decimal(quantity), unit_cost=Decimal(price), actor=NOBODY)
        assert caught.value.field == field
    assert Part.objects.values_list("on_hand", "unit_cost").get() == (1, 0)


def test_a_part_stays_at_its_site_and_is_expected_only_once_ordered(site, other_site):
    pk = new_part(site, 1).pk
    for name, value, field in [("site", other_site, "site"), ("expected_on", date(2025, 1, 1), "ordered_on")]:
        setattr(part := Part.objects.get(pk=pk), name, value)
        with pytest.raises(InputError) as caught:
            save_part(part, actor=NOBODY)
        assert caught.value.field == field


def test_the_api_books_no_loose_return_and_no_price_on_an_issue(site, api_as):
    part, api = new_part(site, 5), api_as("technician")
    for sent in ({"kind": "return"}, {"kind": "issue", "unit_cost": 3}):
        assert api.post("/api/v1/stock-movements/", {"part": part.pk, "quantity": 1, **sent}).status_code == 400
    assert Part.objects.get().on_hand == 5
