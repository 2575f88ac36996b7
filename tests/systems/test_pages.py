import pytest
from django.urls import reverse
from playwright.sync_api import expect
from pytest_django.asserts import assertInHTML

from cmms.core.audit import Actor
from cmms.systems.drawing import block_diagram, fault_tree
from cmms.systems.models import Comparison, Line
from cmms.systems.services import save_line
from cmms.systems.what_if import run_comparison
from reliability.systems import parse_structure
from tests.support.queries import assert_flat_queries

EDITOR = {"name": "New", "notation": "diagram", "drawn_as": "diagram", "order_hours": 8, "buffer_hours": 0}


def test_the_page_names_the_bottleneck_and_the_gain(line, client_as):
    page = client_as("read_only").get(line.get_absolute_url()).text
    assert "The bottleneck is 0042" in page
    assert "A standby machine would gain 19.7\xa0h" in page


def test_a_reader_can_ask_about_another_order_without_changing_the_line(line, client_as):
    client, url = client_as("read_only"), reverse("systems:risks", args=[line.pk])
    assert "Will an order of 20\xa0h get through?" in client.get(url, {"order_hours": 20, "period": "2025-06"}).text
    assert "is not a period" in client.get(url, {"period": "June"}).text
    assert Line.objects.get().order_hours == 8


def test_the_risks_of_one_machine_are_those_of_its_rates(make_line, client_as):
    line = make_line("saw", blocks={"saw": {"mtbf": 90, "mttr": 10}}, order_hours=9, crews=1)
    page = client_as("read_only").get(reverse("systems:risks", args=[line.pk])).text
    # exp(-9 / 90) while running, and nine tenths of that from any moment.
    assertInHTML('<tr class="chosen"><td>1</td><td class="num">90.00%</td><td class="num">0.0\xa0h</td></tr>', page)
    assertInHTML('<td class="num">90.5%</td><td class="num">81.4%</td>', page, count=1)
    assertInHTML('<tr><th scope="row">Mean output</th><td class="num">90.00%</td></tr>', page)


def test_the_editor_suggests_machines_and_components_as_text(machine, client_as):
    machine.components.create(name='3" <chuck>')
    page = client_as("manager").get(reverse("systems:line_add")).text
    assert '<option value="R5">Turret lathe</option><option value="R5/3&quot; &lt;chuck&gt;"></option>' in page


def test_names_stay_text_and_coordinates_stay_plain_in_czech(make_line, client_as):
    name = "<script>x</script>"
    line = make_line(f'"{name}"', blocks={name: {"mtbf": 5, "mttr": 1}})
    for tab in ("line", "risks", "tree", "set_up", "line_edit"):
        page = (
            client_as("manager").get(reverse(f"systems:{tab}", args=[line.pk]), headers={"accept-language": "cs"}).text
        )
        assert name not in page
    assert 'viewBox="-3 -3 ' in page


def test_queries_do_not_grow_with_the_blocks(line, log_stops, client_as):
    def lengthen(number):
        line.structure = f"series({line.structure}, {log_stops(f'M{number}', (number, 1)).code})"
        save_line(line, actor=Actor())

    assert_flat_queries(client_as("manager"), line.get_absolute_url(), lengthen)


@pytest.mark.parametrize(
    ("posted", "expected"),
    [
        ({"add_2": "frézka Č. 3"}, 'series(0042, parallel(a, b), "Frézka č. 3")'),
        ({"add_0": "r12"}, "series(parallel(0042, R12), parallel(a, b))"),
        ({"add_1": "c", "needed_1": "2"}, "series(0042, at_least(2, a, b, c))"),
        ({"step": "remove_0_0"}, "parallel(a, b)"),
        ({"step": "earlier_1"}, "series(parallel(a, b), 0042)"),
        ({"notation": "fault_tree"}, "or(0042, and(a, b))"),
        ({"structure": "parallel(x, y, z)", "needed_0": "2"}, "parallel(x, y, z)"),
        ({}, "series(0042, pair)\npair = parallel(a, b)"),
    ],
)
def test_each_step_of_the_editor_rewrites_the_structure(line, client_as, posted, expected):
    text = "series(0042, pair)\r\npair = parallel(a, b)"
    data = EDITOR | {"structure": text, "drawn": text, "step": "show"} | posted
    assert client_as("manager").post(reverse("systems:line_add"), data).context["form"].text == expected
    assert Line.objects.count() == 1


def test_a_refused_structure_is_shown_again_with_its_cause(site, client_as):
    page = client_as("manager").post(reverse("systems:line_add"), EDITOR | {"structure": "series(a, b"}).text
    assert "ends too early" in page
    assert "series(a, b</textarea>" in page


def test_a_block_is_edited_in_percent(line, client_as):
    block = line.blocks.get(name="R12")
    client, url = client_as("manager"), reverse("systems:block_edit", args=[block.pk])
    data = {
        "machine": block.machine_id,
        "share": 60,
        "spares": 1,
        "standby": "hot",
        "switch": 95,
        "fade": 0,
        "service_hours": 0,
    }
    assert "without a machine needs this" in client.post(url, data | {"machine": ""}).text
    assert "must be a positive number" in client.post(url, data | {"mtbf": -1}).text
    assert client.post(url, data).status_code == 302
    assert line.blocks.values_list("share", "switch", "standby").get(name="R12") == (0.6, 0.95, "hot")
    assert 'name="share" value="60"' in client.get(url).text


def test_a_common_cause_is_added_and_deleted(line, client_as):
    client, url = client_as("manager"), reverse("systems:cause_add", args=[line.pk])
    assert "Give either this" in client.post(url, {"blocks": ["R12", "0042"]}).text
    assert "two or more" in client.post(url, {"blocks": ["R12"], "beta": 10}).text
    client.post(url, {"blocks": ["R12", "0042"], "beta": 10})
    cause = line.common_causes.get(beta=0.1)
    client.post(reverse("systems:cause_delete", args=[cause.pk]))
    assert not line.common_causes.exists()


def test_a_variant_is_compared_from_the_what_if_page(line, client_as):
    client = client_as("manager")
    client.post(reverse("systems:variant_add", args=[line.pk]), {"name": "Slower"})
    variant = save_line(line.variants.get(), actor=Actor(), blocks={"0042": {"mttr": 30}})
    data = {"variant": variant.pk, "hours": 2000, "runs": 20, "demand": 100, "seed": 1}
    asked = client.post(reverse("systems:what_if", args=[line.pk]), data)
    run_comparison(Comparison.objects.get())
    page = client.get(asked.url).text
    assert "The variant delivers less" in page
    assert "downtime per failure (h): 10 → <strong>30</strong>" in page


@pytest.mark.parametrize("draw", [block_diagram, fault_tree])
def test_boxes_lie_inside_the_drawing_and_never_overlap(draw):
    text = "series(a, at_least(2, b, series(c, parallel(d, e)), f), network(in->g->h->i->out, in->j->i, h->out))"
    drawing = draw(parse_structure(text), {})
    boxes = [shape for shape in drawing.shapes if shape.kind in ("block", "event", "gate", "top")]
    assert {box.label for box in boxes} >= set("abcdefghij")
    for box in boxes:
        assert 0 <= box.x <= drawing.width - box.width
        assert 23 <= box.y <= drawing.height - 23
        assert [b for b in boxes if abs(b.y - box.y) < 46 and box.x <= b.x < box.x + box.width] == [box]


def test_a_manager_builds_a_line_and_tries_a_standby_machine(open_page, log_stops):
    log_stops("SAW", (100, 12), (300, 8))
    log_stops("R12", (206, 10))
    page = open_page(reverse("systems:line_add"), role="manager")
    page.get_by_label("Name").fill("Shafts")
    for field, name in (("#add_stage", "saw"), ("#add_stage", "R12"), ("#add_1", "New lathe")):
        page.locator(field).fill(name)
        page.locator(field).press("Enter")
        expect(page.locator("svg text", has_text=name)).to_be_visible()
        expect(page.locator(".htmx-settling")).to_have_count(0)
    page.get_by_label("MTBF (h)").fill("500")
    page.get_by_label("Downtime per failure (h)").fill("2")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("heading", name="The bottleneck is SAW")).to_be_visible()
    assert Line.objects.get().structure == 'series(SAW, parallel(R12, "New lathe"))'

    page.get_by_role("link", name="Simulate a standby machine").click()
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Waiting for its turn")).to_be_visible()
    run_comparison(Comparison.objects.get())
    expect(page.get_by_text("The variant delivers more")).to_be_visible()
