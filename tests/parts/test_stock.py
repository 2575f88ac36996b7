from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import IntegrityError
from django.utils import timezone
from scipy import stats

from cmms.core.errors import InputError
from cmms.parts.demand import recommendations
from cmms.parts.models import Part
from cmms.parts.services import count_stock, issue, receive, return_issue, save_part
from tests.support.queries import assert_flat_queries
from tests.support.work import NOBODY, at_once, new_part


def stock(part):
    part.refresh_from_db()
    assert part.on_hand == sum(movement.change for movement in part.movements.all())
    return part.on_hand


def test_the_stock_is_the_exact_sum_of_its_movements(site):
    oil = new_part(site, "0.3")
    for _ in range(3):
        issued = issue(oil, Decimal("0.1"), actor=NOBODY)
    assert stock(oil) == 0
    return_issue(issued, Decimal("0.1"), actor=NOBODY)
    with pytest.raises(InputError, match="already been returned"):
        return_issue(issued, Decimal("0.1"), actor=NOBODY)
    assert count_stock(oil, Decimal(2), actor=NOBODY).change == Decimal("1.9")
    assert stock(oil) == 2


def test_of_six_who_take_from_a_stock_of_three_at_once_three_succeed(transactional_db, site):
    part = new_part(site, 3)
    outcomes = at_once(*[lambda: issue(part, Decimal(1), actor=NOBODY)] * 6)
    assert (sum(isinstance(outcome, InputError) for outcome in outcomes), stock(part)) == (3, 0)


def test_the_database_refuses_negative_stock(site):
    new_part(site, 1)
    with pytest.raises(IntegrityError):
        Part.objects.update(on_hand=-1)


def test_editing_a_part_does_not_undo_a_movement_made_meanwhile(site):
    seen = new_part(site, 5)
    issue(seen, Decimal(2), actor=NOBODY)
    assert stock(save_part(seen, actor=NOBODY)) == 3


def test_a_delivery_moves_the_cost_to_the_mean(site):
    part = new_part(site, 3, unit_cost=Decimal(10))
    receive(part, Decimal(1), unit_cost=Decimal(30), actor=NOBODY)
    assert issue(part, Decimal(1), actor=NOBODY).unit_cost == 15


@pytest.mark.parametrize("quantity", ["0", "-1", "NaN", "0.0001", "1e30", "6"])
def test_an_impossible_quantity_is_refused(site, quantity):
    with pytest.raises(InputError) as refusal:
        issue(new_part(site, 5), Decimal(quantity), actor=NOBODY)
    assert refusal.value.field == "quantity"


def test_a_form_sent_twice_moves_stock_once(site, client_as):
    part, technician = new_part(site, 5), client_as("technician")
    for _ in range(2):
        technician.post(f"/parts/{part.pk}/take-out/", {"quantity": 2, "key": "k"})
    assert "other values" in technician.post(f"/parts/{part.pk}/take-out/", {"quantity": 1, "key": "k"}).text
    assert stock(part) == 3


def test_the_recommendation_follows_the_observed_issues_in_their_own_size(site, api_as, client_as):
    now = timezone.now()
    part = new_part(site, 40, at=now - timedelta(days=300), restock_days=30, minimum=Decimal(3))
    assert recommendations([part], now) == {}
    for _ in range(13):
        issued = issue(part, Decimal(2), actor=NOBODY, at=now)
    return_issue(issued, Decimal(2), actor=NOBODY)
    count_stock(part, Decimal(1), actor=NOBODY)
    pairs = stats.nbinom.ppf(0.95, 12 + 1, 300 / 330)
    shown = api_as("technician").get(f"/api/v1/parts/{part.pk}/recommendation/").json()
    assert (shown["hold"], shown["to_order"], shown["issues"]) == (2 * pairs, 2 * pairs - 1, 12)
    assert shown["hold_if_rate_exact"] == 2 * stats.poisson.ppf(0.95, 1.2)
    new_part(site, 3, "ENOUGH", minimum=Decimal(3))
    lines = b"".join(client_as("technician").get("/parts/reorder/?export=csv")).decode().splitlines()
    assert [line.split(",")[0] for line in lines[1:]] == ["BRG-1"]


def test_a_part_is_added_by_form_and_stocked_by_api(site, client_as, api_as):
    values = {"code": "b1", "name": "Belt", "unit_cost": 1, "minimum": 0, "restock_days": 5, "risk_percent": 5}
    client_as("manager").post("/parts/new/", values)
    api, part = api_as("manager"), Part.objects.get()
    assert list(api.post("/api/v1/parts/", values | {"site": site.pk, "code": "B1"}).json()) == ["code"]
    for kind, quantity, balance in (("receipt", 5, 5), ("issue", 2, 3), ("count", 0, 0)):
        sent = {"part": part.pk, "kind": kind, "quantity": quantity}
        assert api.post("/api/v1/stock-movements/", sent).json()["balance"] == balance


@pytest.mark.parametrize(
    "url", ["/parts/", "/parts/reorder/", "/parts/{}/", "/api/v1/parts/", "/api/v1/stock-movements/"]
)
def test_queries_do_not_grow_with_rows(site, client_as, url):
    first = new_part(site, 50)

    def add(number):
        issue(first, Decimal(1), actor=NOBODY)
        new_part(site, 0, f"P{number}", minimum=Decimal(1))

    assert_flat_queries(client_as("manager"), url.format(first.pk), add)
