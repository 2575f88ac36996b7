import io

from playwright.sync_api import expect
from pypdf import PdfReader

from cmms.core.audit import Actor
from cmms.downtime.models import Label, Stop
from cmms.downtime.services.reasons import add_starter_reasons
from cmms.plant.models import Machine, Tool

SETTLING = """() => {
    const button = document.querySelector("button.huge");
    button.replaceWith(button);  // as if the page had just come
    return getComputedStyle(button).pointerEvents === "none";
}"""


def tap(page, role, name):
    target = page.get_by_role(role, name=name, exact=True)
    box = target.bounding_box()
    assert box["height"] >= 52
    assert box["y"] + box["height"] <= page.viewport_size["height"], f"{name} needs scrolling"
    assert not page.evaluate("document.documentElement.scrollWidth > innerWidth")
    target.tap()
    page.wait_for_load_state()


def test_an_operator_reports_and_ends_a_breakdown_from_the_label(open_page, machine):
    add_starter_reasons(machine.site, actor=Actor())
    page = open_page(Label.objects.create(machine=machine).get_absolute_url(), phone=True)
    tap(page, "link", "Machine is down")
    tap(page, "button", "Hydraulics")
    expect(page.get_by_role("heading", name="Breakdown: Hydraulics")).to_be_visible()
    assert page.evaluate(SETTLING), "a double tap could press the next page's button"
    tap(page, "button", "Repair started")
    expect(page.get_by_text("under repair since")).to_be_visible()
    tap(page, "button", "Running again")
    expect(page.get_by_text("Running", exact=True)).to_be_visible()
    stop = Stop.objects.get()
    assert stop.start <= stop.repair_start <= stop.end

    page.get_by_role("link", name="Correct").tap()
    page.get_by_label("Category and reason").select_option(label="No material")
    expect(page.get_by_label("Repair started")).to_be_hidden()
    page.get_by_role("button", name="Save").tap()
    expect(page.get_by_text("Corrected.")).to_be_visible()
    assert Stop.objects.get().category == "standby"


def test_a_tool_failure_takes_three_taps_in_czech_without_script(chromium, live_server, machine):
    machine.site.reasons.create(category="tool", name="Zlomení")
    drill = Tool.objects.create(machine=machine, name="Vrták 8")
    options = {"viewport": {"width": 360, "height": 640}, "has_touch": True, "java_script_enabled": False}
    with chromium.new_context(locale="cs", **options) as context:
        page = context.new_page()
        page.goto(live_server.url + Label.objects.create(machine=machine).get_absolute_url())
        tap(page, "link", "Porucha nástroje")
        tap(page, "radio", "Vrták 8")
        page.keyboard.press("Enter")  # must not choose the first reason
        assert not Stop.objects.exists()
        tap(page, "button", "Zlomení")
        expect(page.get_by_text("Zapsáno. Děkujeme.")).to_be_visible()
    assert Stop.objects.values_list("tool", "reason__name").get() == (drill.pk, "Zlomení")


def test_the_board_follows_a_report_by_itself(open_page, client_as, machine):
    page = open_page("/board/", role="operator")
    page.clock.install()
    page.goto("/board/wall/")
    expect(page.locator(".board a")).to_contain_text("Running")
    client_as("operator").post(f"/board/{machine.pk}/repair/")
    page.clock.fast_forward(16_000)
    expect(page.locator(".board a")).to_contain_text("Waiting for repair")


def test_labels_print_eight_to_a_page(open_page, site):
    Machine.objects.bulk_create(Machine(site=site, code=f"MILL-{number}") for number in range(9))
    page = open_page("/labels/print/", role="manager")
    for paper in ("A4", "Letter"):
        sheets = PdfReader(io.BytesIO(page.pdf(format=paper))).pages
        assert [sheet.extract_text().count("MILL-") for sheet in sheets] == [8, 1]
