import json
import random
from collections import Counter
from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.utils import timezone

from cmms.core.errors import InputError
from cmms.costs.reading import LargestCharges, SiteCosts
from cmms.downtime.models import Stop
from cmms.figures.reading import site_figures
from cmms.figures.refresh import refresh_due
from cmms.plant.file import read_plant_file
from cmms.plant.models import Machine
from cmms.reports.costs.groups import GROUPINGS, grouped
from cmms.reports.from_database import stored_report
from cmms.reports.options import ReportOptions
from cmms.reports.periods import Period
from cmms.work.models import Labour, Rates
from cmms.work.services.costs import measure_costs, save_rates
from cmms.work.services.order_items import return_part
from tests.support.queries import assert_flat_queries
from tests.support.work import NOBODY, new_part, new_stop, prague

FIGURES = ("labour", "parts", "other", "downtime", "total")


@pytest.fixture
def ask(api_as):
    return lambda query, path="": api_as("manager").get(f"/api/v1/costs/{path}?{query}").json()["results"]


def figures(row):
    return [row[name] for name in FIGURES]


@pytest.mark.parametrize("stored", [False, True])
def test_a_month_equals_the_sums_on_paper(shop, ask, stored):
    if stored:
        refresh_due(timezone.now())
    l2, l1, p1 = ask("period=2025-03")

    assert (l2["machine"], figures(l2)) == (shop.L2.pk, ["0.00", "0.00", "250.00", "1000.00", "1250.00"])
    assert figures(l1) == ["80.00", "25.00", "400.00", "600.00", "1105.00"]
    assert figures(l1["unplanned"]) == ["80.00", "25.00", "0.00", "600.00", "705.00"]
    assert (l1["planned"]["total"], l1["orders"], l1["missing"]) == ("400.00", [shop.repair.pk, shop.service.pk], [])
    assert (p1["planned"]["total"], p1["unplanned"]["total"], p1["downtime"]) == ("150.00", "40.00", "0.00")
    assert [figures(row) for row in ask("period=2025-02")] == [["0.00", "0.00", "0.00", "200.00", "200.00"]]
    assert [row["total"] for row in ask("")] == ["7.00"]
    assert [row["total"] for row in ask("period=2025-02-28..2025-03-03")] == ["605.00"]


def test_types_areas_months_and_charges(shop, ask):
    def totals(query):
        return [(row["name"], row["total"]) for row in ask(query, "groups/")]

    assert totals("period=2025-03&by=area") == [("Hall", "2355.00"), ("Hall / Cell", "1250.00"), (None, "190.00")]
    assert [total for _name, total in totals("period=2025-03&by=type")] == ["2355.00", "190.00"]
    assert totals("period=2025") == [("2025-02", "200.00"), ("2025-03", "2545.00"), ("2025-04", "7.00")]
    assert [row["code"] for row in ask(f"period=2025&area={shop.cell.pk}")] == ["L2"]
    assert [row["code"] for row in ask("period=2025&type=LATHE")] == ["L1", "L2"]
    charges = ask(f"period=2025-03&machine={shop.L1.pk}", "charges/")
    expected = [(None, "600.00"), (shop.service.pk, "400.00"), (shop.repair.pk, "105.00")]
    assert [(row["order"], row["total"]) for row in charges] == expected


def test_months_add_up_to_the_year_to_the_cent_and_the_report_agrees(plant, ask, api_as):
    chance = random.Random(4)
    save_rates(Rates(pk=plant.site.rates.pk, site=plant.site, labour=1, downtime=33.337), actor=NOBODY)
    for machine in [plant.L1, plant.L2] * 60:
        start = prague("2024-01-01 00:00") + timedelta(seconds=chance.randrange(366 * 86400))
        end = start + timedelta(seconds=chance.randrange(3 * 86400))
        Stop.objects.create(machine=machine, category="repair", start=start, end=end)
    refresh_due(timezone.now())

    year = ask("period=2024")
    months = [row for month in range(1, 13) for row in ask(f"period=2024-{month}")]
    report = api_as("manager").get("/api/v1/reports/?period=2024&machine=L1").json()["machines"][0]
    for row in year:
        assert Decimal(row["total"]) == sum(Decimal(one["total"]) for one in months if one["code"] == row["code"])
    assert report["costs"]["total"] == year[1]["total"]
    assert float(year[1]["total"]) == pytest.approx(33.337 * report["hours"]["repair"], abs=0.06)


def test_a_figure_without_its_rate_is_null_and_the_row_says_why(shop, ask):
    Rates.objects.all().delete()
    Labour.objects.update(rate=None)
    shop.L1.orders.update(labour_cost=0)

    rows = {row["code"]: row for row in ask("period=2025-03")}
    assert figures(rows["L1"]) == [None, "25.00", "400.00", None, None]
    assert (rows["L1"]["missing"], rows["L1"]["at_least"]) == (["labour_rate", "downtime_rate"], "425.00")
    assert (rows["L1"]["planned"]["total"], rows["L2"]["total"]) == ("400.00", "1250.00")
    assert [(row["at_least"], row["downtime_hours"]) for row in ask("period=2025-02")] == [(None, 2)]


def test_a_rate_of_zero_is_a_rate(shop, ask):
    Machine.objects.filter(code="L2").update(downtime_cost_per_hour=0)
    assert figures(ask(f"period=2025-03&machine={shop.L2.pk}")[0])[3:] == ["0.00", "250.00"]


def test_an_absurd_rate_breaks_no_page(shop, ask, client_as):
    Machine.objects.filter(code="L2").update(downtime_cost_per_hour=1e300, purchase_price=1e300)
    assert float(ask("period=2025-03")[0]["total"]) == pytest.approx(4e300)
    assert client_as("manager").get(f"/costs/machines/{shop.L2.pk}/").status_code == 200


def test_the_advice_measures_a_failure_at_the_machines_own_rate(plant, job):
    for day in (10, 11, 12):
        stop = new_stop(plant.L2, f"2025-03-{day} 08:00", f"2025-03-{day} 10:00")
        job(plant.L2, closed=f"2025-03-{day} 10:00", stop=stop, kind="corrective", other_cost=30)
    measure_costs(plant.L2)
    assert Machine.objects.get(code="L2").measured_failure_cost == 30 + 2 * 250


def test_a_part_without_a_price_is_missing_until_it_is_returned(plant, job, ask):
    order = job(plant.L1, part=new_part(plant.site, 5), other_cost=10)
    assert [(row["parts"], row["missing"]) for row in ask("")] == [(None, ["part_price"])]
    return_part(order.part_uses.get(), Decimal(2), actor=NOBODY)
    assert [row["total"] for row in ask("period=2000..2030")] == ["10.00"]


def test_an_order_without_costs_leaves_the_stops_and_a_cancelled_one_counts(plant, job, ask):
    stop = new_stop(plant.P1, "2025-03-08 08:00", "2025-03-08 09:00", cost=70)
    job(plant.P1, closed="2025-03-08 09:00", stop=stop, kind="corrective")
    job(plant.P1, closed="2025-03-09 09:00", status="cancelled", other_cost=5)
    assert [row["total"] for row in ask("period=2025-03")] == ["75.00"]


def test_a_report_as_of_a_past_moment_leaves_later_costs_out(shop, api_as):
    report = api_as("manager").get("/api/v1/reports/?period=2025-03&machine=L1&as_of=2025-03-10 09:00").json()
    assert figures(report["total"]["costs"]) == ["80.00", "25.00", "0.00", "400.00", "505.00"]


def test_a_file_alone_gives_the_costs_that_it_gives_when_stored(plant, plant_file, tmp_path):
    Machine.objects.update(area=None)
    log = tmp_path / "log.csv"
    log.write_text(
        "machine,start,end,cost\nL1,2025-03-03 07:00,2025-03-03 08:30,10.5\nL2,2025-04-01 13:00,2025-04-01 15:00,"
    )
    call_command("import_log", log)
    call_command("analyze", log, "--plant", plant_file, "--period", "2025", "--output", tmp_path / "file.json")
    call_command("report", "--period", "2025", "--output", tmp_path / "stored.json")

    alone, stored = (
        json.loads((tmp_path / name).read_text())["total"]["costs"] for name in ("file.json", "stored.json")
    )
    assert alone == stored
    assert figures(alone) == ["0.00", "0.00", "10.50", "400.00", "410.50"]


@pytest.mark.parametrize("line", ["labour = -1", 'labour = "40"', "labour = nan", "labour = true", "labor = 40"])
def test_the_plant_file_refuses_what_is_no_rate(plant_file, line):
    plant_file.write_text(plant_file.read_text().replace("labour = 40", line))
    with pytest.raises(InputError, match=r"rates\.labou?r"):
        read_plant_file(plant_file)


@pytest.mark.parametrize("url", ["/api/v1/costs/?period=2025", "/costs/?period=2025", "/costs/charges/?period=2025"])
def test_queries_do_not_grow_with_machines_and_orders(plant, job, client_as, url):
    def add(number):
        machine = Machine.objects.create(site=plant.site, code=f"M{number}", area=plant.cell)
        job(machine, ("2025-03-21 08:00", "2025-03-21 09:00"))
        new_stop(machine, "2025-03-12 10:00", "2025-03-12 18:00", cost=1, repaired_by=f"Firm {number}")
        refresh_due(timezone.now())

    assert_flat_queries(client_as("manager"), url, add)


@pytest.mark.parametrize("priced", [True, False])
def test_the_databases_sums_and_pages_equal_the_reports_own_charges(shop, job, priced):
    if not priced:
        Rates.objects.all().delete()
        Labour.objects.filter(order=shop.repair).update(rate=None)
        job(shop.L2, closed="2025-02-03 10:00", part=new_part(shop.site, 5, code="FREE"))
    for amount in ("0.30", "0.30", "400"):
        job(shop.P1, closed="2025-03-05 10:00", other_cost=Decimal(amount))
    year = Period.year(2025)
    costs, listed = SiteCosts(site_figures(shop.site, year)), stored_report(shop.site, ReportOptions(year)).costs

    for by in GROUPINGS:
        assert costs.groups(by) == grouped(listed, year, by)
    charges = [charge for machine in listed for charge in machine.charges]
    expected = {figure: [one for one in charges if one.sums.has(figure)] for figure in FIGURES}
    expected["planned"] = [one for one in charges if one.planned]
    expected["unplanned"] = [one for one in charges if not one.planned]
    for figure, own in expected.items():
        largest = LargestCharges(costs, figure)
        paged = [charge for first in range(0, len(largest), 3) for _basis, charge in largest[first : first + 3]]
        amounts = [getattr(one.sums, figure if figure in FIGURES else "total") for one in paged]
        assert (len(largest), Counter(paged)) == (len(own), Counter(own))
        assert amounts == sorted(amounts, reverse=True)


@pytest.mark.parametrize("path", ["", "charges/"])
def test_pages_of_the_api_run_on_from_one_site_to_the_next(shop, other_machine, job, api_as, path):
    for amount in (1, 2):
        job(other_machine, closed="2025-03-05 10:00", other_cost=amount)
    owner, url = api_as("owner"), f"/api/v1/costs/{path}?period=2025-03"
    whole = owner.get(url).json()["results"]
    pages = [owner.get(f"{url}&page_size=2&page={page + 1}").json() for page in range((len(whole) + 1) // 2)]
    assert len({row["site"] for row in whole}) == 2
    assert [row for page in pages for row in page["results"]] == whole
