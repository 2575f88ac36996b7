import pytest
from django.urls import reverse

from cmms.systems.models import Comparison
from cmms.systems.what_if import run_comparison


def test_a_fault_tree_is_created_changed_and_evaluated(site, log_stops, api_as):
    log_stops("saw", (100, 72))
    api, pump = api_as("manager"), {"mtbf": 90, "mttr": 10}
    body = {"site": site.pk, "name": "Cooling", "notation": "fault_tree", "structure": "or(saw, and(a, b))"}
    created = api.post(reverse("api:lines-list"), body | {"blocks": [{"name": name, **pump} for name in "ab"]})
    assert [block["machine"] is not None for block in created.data["blocks"]] == [True, False, False]
    url = reverse("api:lines-detail", args=[created.data["id"]])
    changed = api.patch(url, {"blocks": [{"name": "a", "mtbf": 40}]})
    assert [(block["mtbf"], block["mttr"]) for block in changed.data["blocks"][1:]] == [(40, 10), (90, 10)]

    figures = api.get(url + "figures/", {"period": "2025-06", "order_hours": 5}).json()
    assert figures["predicted"]["availability"] == pytest.approx(0.9 * (1 - 0.2 * 0.1))
    assert (figures["observed"]["availability"], figures["order_hours"]) == (0.9, 5)
    assert figures["minimal_cuts"] == {"sets": [["saw"], ["a", "b"]], "count": 2}
    assert api.delete(url).status_code == 204


def test_a_refusal_names_its_field(line, other_machine, api_as):
    api, url = api_as("manager"), reverse("api:lines-detail", args=[line.pk])
    assert "Unknown block" in api.patch(url, {"structure": "series(0042, nope)"}).data["structure"][0]
    assert "blocks" in api.patch(url, {"blocks": [{"name": "R12", "machine": other_machine.pk}]}).data
    assert "period" in api.get(url + "figures/", {"period": "soon"}).data


def test_a_simulation_is_queued_and_polled(line, api_as):
    api = api_as("manager")
    variant = api.post(reverse("api:lines-variants", args=[line.pk]), {"standby_for": "0042"}).data
    queued = api.post(reverse("api:line-simulations-list"), {"line": line.pk, "variant": variant["id"], "runs": 10})
    assert (queued.data["state"], queued.data["result"]) == ("queued", None)
    run_comparison(Comparison.objects.get())
    done = api.get(reverse("api:line-simulations-detail", args=[queued.data["id"]])).data
    assert done["result"]["output"]["difference"]["low"] > 0


def test_the_list_gives_each_line_as_its_own_address_does(api_as, machine):
    api, pump = api_as("manager"), {"mtbf": 90, "mttr": 10}
    pumps = {"structure": "parallel(a, b)", "blocks": [{"name": name, **pump} for name in "ab"]}
    for name, line in (("Pumps", pumps | {"common_causes": [{"blocks": ["a", "b"], "beta": 0.1}]}), ("Lathe", {})):
        body = {"site": machine.site_id, "name": name, "structure": machine.code} | line
        assert api.post(reverse("api:lines-list"), body).status_code == 201
    listed = api.get(reverse("api:lines-list")).json()["results"]
    assert [(line["name"], len(line["blocks"]), len(line["common_causes"])) for line in listed] == [
        ("Lathe", 1, 0),
        ("Pumps", 2, 1),
    ]
    assert listed == [api.get(reverse("api:lines-detail", args=[line["id"]])).json() for line in listed]
