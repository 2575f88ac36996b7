import segno

from cmms.downtime.models import Label
from cmms.plant.models import Machine


def test_printing_issues_each_link_once_and_the_code_holds_it(client_as, machine, settings):
    settings.BASE_URL = "http://shop.example:8000"
    client = client_as("manager")
    pages = [client.post("/labels/print/", follow=True).text for _ in range(2)]
    code = segno.make_qr(f"http://shop.example:8000/l/{Label.objects.get().token}/", error="q")
    path = code.svg_inline().partition(' d="')[2].partition('"')[0]
    assert all(path in page and "Phones cannot" not in page for page in pages)


def test_the_page_says_when_phones_cannot_reach_the_address(client_as, machine):
    page = client_as("manager").get("/labels/").text
    assert "Phones cannot open these labels yet." in page
    assert "An administrator of all sites sets the address" in page


def test_a_label_that_needs_a_sign_in_carries_no_link(client_as, machine):
    label = Label.objects.create(machine=machine)
    page = client_as("manager").get("/labels/print/?sign_in=1").text
    assert f"/board/{machine.pk}/" in page
    assert label.token not in page


def test_a_long_run_of_labels_is_drawn_whole_on_request(client_as, site):
    Machine.objects.bulk_create(Machine(site=site, code=f"M{number}") for number in range(25))
    client = client_as("manager")
    first, whole = client.get("/labels/print/"), client.get("/labels/print/?all=1")
    assert [page.text.count('class="qr"') for page in (first, whole)] == [24, 25]
    assert ("?all=1" in first.text, "Show all" in whole.text) == (True, False)
