import csv
import html
import io
import re

import pytest
from django.urls import reverse
from python_calamine import CalamineWorkbook

from cmms.plant.models import Machine
from cmms.reports.formats import FORMATS
from cmms.reports.from_database import stored_report
from cmms.reports.options import Depth, ReportOptions
from cmms.reports.periods import Period
from cmms.summaries.basis import basis_of, has_changed
from cmms.summaries.models import Summary
from cmms.work.models import Rates
from tests.support.forms import filled
from tests.support.work import new_stop

MARCH = Period.month(2025, 3)


def text(response):
    assert response.status_code == 200
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", response.text)).split())


def link(response, words):
    return html.unescape(re.search(rf'href="([^"]+)"[^>]*>\s*{re.escape(words)}', response.text)[1])


def test_last_months_costliest_machine_is_one_click_from_today(shop, client_as):
    manager = client_as("manager")
    today = manager.get("/today/")
    page = manager.get(link(today, "Which machine cost most last month?"))

    cost, others = 4 * 250 + 250, (2 * 40 + 2 * 12.5 + 400 + 6 * 100) + (150 + 40)
    answer = f"L2 cost most: {cost:,.2f} EUR, or {cost / (cost + others):.0%} of the total."
    assert answer in text(page)
    assert text(manager.get(html.unescape(re.search(r'hx-get="(/costs/[^"]+)"', today.text)[1]))) == answer
    assert "Servis Novák 1 250.00" in text(page)


@pytest.mark.parametrize("by", ["machine", "type", "area", "month"])
def test_every_figure_leads_to_charges_that_add_up_to_it(shop, client_as, by):
    manager = client_as("manager")
    page = manager.get(f"/costs/?period=2025&by={by}")
    figures = re.findall(r'<a href="(/costs/charges/[^"]+)">([\d,]+\.\d\d)</a>', page.text)
    assert len(figures) > 12
    for url, amount in figures[:12]:
        assert f": {amount} EUR Order or stop" in text(manager.get(html.unescape(url)))


def test_charges_name_their_orders_and_the_cost_that_one_replaces(shop, client_as):
    page = client_as("manager").get(f"/costs/charges/?period=2025-03&machine={shop.L1.pk}&figure=labour")
    assert link(page, f"#{shop.repair.pk} ") == shop.repair.get_absolute_url()
    assert "in place of the stop's 999.00" in text(page)


def test_missing_rates_are_asked_for_and_the_answer_leads_back(plant, client_as):
    Rates.objects.all().delete()
    new_stop(plant.L1, "2025-03-10 08:00", "2025-03-10 10:00")
    manager = client_as("manager")
    for url in ("/costs/?period=2025-03", reverse("dashboard:plant") + "?period=2025-03"):
        page = manager.get(url)
        assert "Without that rate, 2.0 h of breakdowns on L1 have no price." in text(page)
        assert not re.search(r"\b0\.00 EUR|cost most", text(page))

    form = link(page, "Enter hourly rates")
    page = manager.post(form, filled(manager.get(form), downtime="75"), follow=True)
    assert "Only L1 had costs: 150.00 EUR." in text(page)
    assert page.redirect_chain == [(url, 302)]


def test_a_ranking_with_unpriced_hours_does_not_claim_to_be_final(shop, client_as):
    Rates.objects.update(downtime=None)
    page = text(client_as("read_only").get("/costs/?period=2025-03"))
    assert "Counting only what has a price, L2 cost most: 1,250.00 EUR." in page
    assert "L1 ≥ 505.00" in page


def test_the_dashboard_ranks_by_time_or_money_within_an_area(shop, client_as, api_as):
    def ranking(query):
        page = client_as("manager").get(reverse("dashboard:plant") + f"?period=2025-03&{query}")
        rows = api_as("manager").get(f"/api/v1/dashboard/machines/?period=2025-03&{query}").json()["results"]
        assert [row["machine"].code for row in page.context["rows"]] == [row["code"] for row in rows]
        return [(row["code"], row["costs"]["total"]) for row in rows]

    assert ranking("")[0] == ("L1", "1105.00")
    assert ranking("rank=cost") == [("L2", "1250.00"), ("L1", "1105.00"), ("P1", "190.00")]
    assert ranking(f"rank=cost&area={shop.cell.pk}") == [("L2", "1250.00")]
    hall = api_as("manager").get(f"/api/v1/dashboard/?period=2025-03&area={shop.hall.pk}").json()
    assert (hall["costs"]["total"], hall["figures"]["hours"]["maintenance"], hall["backlog"]["open"]) == (
        "2355.00",
        0,
        0,
    )
    log = client_as("manager").get(reverse("downtime:log") + f"?area={shop.cell.pk}")
    assert [stop.machine.code for stop in log.context["table"].page] == ["L2"]


def test_report_workbook_summary_and_exports_give_the_same_sums(shop, client_as):
    manager = client_as("manager")
    report = stored_report(shop.site, ReportOptions(MARCH, depth=Depth.FULL))
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(FORMATS["xlsx"].render(report))).get_sheet_by_name("Costs")
    export = b"".join(manager.get("/costs/?period=2025-03&export=csv").streaming_content).decode("utf-8-sig")
    summary = FORMATS["text"].render(stored_report(shop.site, ReportOptions(MARCH, brief=True))).decode()

    assert ["L1", 1105, 400, 705, 80, 25, 400, 600] in [row[:8] for row in sheet.to_python()]
    assert list(csv.reader(io.StringIO(export)))[2][:8] == ["L1", "1105", "400", "705", "80", "25", "400", "600"]
    assert "2,545 of which unplanned" in " ".join(summary.split())
    assert "March 2025 2,545" in " ".join(summary.split())
    assert "1,105.00" in text(manager.get(reverse("dashboard:machine", args=[shop.L1.pk]) + "?period=2025-03"))
    assert next(csv.DictReader(io.StringIO(FORMATS["csv"].render(report).decode())))["total_cost"] == "1105"


def test_a_summary_notices_a_cost_entered_after_it(shop, job):
    summary = Summary(site=shop.site, period="2025-03", basis=basis_of(stored_report(shop.site, ReportOptions(MARCH))))
    assert not has_changed(summary)
    job(shop.P1, closed="2025-03-30 10:00", other_cost=1)
    assert has_changed(summary)
    del summary.basis["costs"]
    assert not has_changed(summary)


def test_repair_or_replace_sets_the_years_beside_the_price(shop, job, client_as, api_as):
    url = reverse("costs:machine", args=[shop.L1.pk])
    assert "What did the machine cost?" in text(client_as("manager").get(url))
    Machine.objects.filter(code="L1").update(purchase_price=9050)
    page = text(client_as("manager").get(url))
    assert "In the last twelve whole months it cost 1,305.00 EUR. That is 14% of its price, 9,050.00 EUR." in page
    assert "on record only from 3 Mar 2025" in page
    assert "never failed" not in page

    job(shop.L1, closed="2024-02-01 10:00", other_cost=60)
    life = api_as("manager").get(f"/api/v1/costs/machines/{shop.L1.pk}/").json()
    assert [(year["last_day"], year["total"]) for year in life["years"]] == [
        ("2024-12-31", "60.00"),
        ("2025-04-15", "1312.00"),
    ]
    assert life["payback_years"] == pytest.approx(9050 / 905)
    assert "in 10.0 years" in text(client_as("manager").get(url))


@pytest.mark.parametrize("query", ["by=colour", "period=soon", "export=doc"])
def test_a_wrong_address_is_refused(plant, client_as, query):
    assert client_as("manager").get(f"/costs/?{query}").status_code == 400


def test_the_export_of_charges_lists_each_with_the_largest_first(shop, client_as):
    answer = client_as("manager").get(f"/costs/charges/?period=2025-03&machine={shop.L1.pk}&export=csv")
    rows = csv.DictReader(io.StringIO(b"".join(answer.streaming_content).decode("utf-8-sig")))
    expected = [("600", "0", "6"), ("400", "0", ""), ("105", "80", "")]
    assert [(row["Total"], row["Labour"], row["Breakdown hours"]) for row in rows] == expected
