from django.utils import timezone

from cmms.downtime.models import Reason, Stop
from cmms.plant.models import Outdated


def test_a_manager_adds_a_reason_once(client_as, site):
    client = client_as("manager")
    client.post("/reasons/new/", {"name": "Únik oleje", "category": "repair", "offered": "on"})
    assert "already has a reason" in client.post("/reasons/new/", {"name": "ÚNIK  oleje", "category": "repair"}).text
    assert Reason.objects.values_list("site", "name", "offered").get() == (site.pk, "Únik oleje", True)


def test_a_reason_in_use_can_be_renamed_but_neither_moved_nor_deleted(client_as, machine):
    reason = Reason.objects.create(site=machine.site, category="repair", name="Leak")
    Stop.objects.create(machine=machine, category="repair", start=timezone.now(), reason=reason)
    client, url = client_as("manager"), reason.get_absolute_url()
    assert "cannot move" in client.post(url, {"name": "Leak", "category": "standby"}).text
    assert "cannot be deleted" in client.post(f"{url}delete/").text
    client.post(url, {"name": "Oil leak", "category": "repair"})
    assert (Reason.objects.get().name, Outdated.objects.get().machine) == ("Oil leak", machine)
