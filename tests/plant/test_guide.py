import re

from django.urls import reverse

from cmms.accounts.models import User
from cmms.accounts.password_links import make_links
from cmms.core.stored_settings import store_settings
from cmms.downtime.models import Label, Reason
from cmms.plant.models import Machine
from cmms.work.models import Rates


def test_each_step_is_ticked_by_what_is_there(site, machine, other_site, person, client_as):
    owner = client_as("owner")

    def ticked():
        return set(re.findall(r'class="card done">\s*<h2>(.*?)</h2>', owner.get(reverse("plant:guide")).text))

    begun = ticked()
    assert begun == {"Name your site", "Add your first machine"}

    # Each of these is only half of its step.
    Reason.objects.create(site=site, category="repair", name="Imported", offered=False)
    Reason.objects.create(site=other_site, category="repair", name="Theirs")
    Rates.objects.create(site=site, labour=0)
    Label.objects.create(machine=machine)
    second = Machine.objects.create(site=site, code="R6", since=machine.since)
    waiting = User.objects.create_user("imported")
    waiting.sites.add(site)
    store_settings(address="http://shop.example", address_failed_test=True, mail_host="a", mail_failed_test=True)
    assert ticked() == begun

    Reason.objects.update(offered=True)
    Rates.objects.update(downtime=100)
    Label.objects.create(machine=second)
    make_links([waiting], by_mail=False, administrator=person("owner"))
    store_settings(address_failed_test=False, mail_failed_test=False)
    assert ticked() - begun == {
        *("Give operators reasons to pick", "Let phones reach Wrenchbook", "Put a label on each machine"),
        *("Say what an hour costs", "Set up mail", "Bring in your colleagues"),
    }


def test_shifts_added_after_the_machines_are_not_done_until_a_machine_follows_them(site, machine, client_as):
    manager, calendar = client_as("manager"), site.calendars.create(name="Days")
    guide, many = reverse("plant:guide"), reverse("plant:machines_change")
    pages, mend = (guide, reverse("plant:calendar", args=[calendar.pk])), reverse("dashboard:missing_calendar")
    ticked = re.compile(r'class="card done">\s*<h2>Say when you work')

    assert not ticked.search(manager.get(guide).text)
    assert [mend in manager.get(page).text for page in pages] == [True, True]
    assert manager.get(many).context["form"]["calendar_from"].value() is None

    assert manager.post(f"{mend}?next={guide}", {"calendar": calendar.pk, "machines": [machine.pk]}).url == guide
    assert ticked.search(manager.get(guide).text)
    assert [mend in manager.get(page).text for page in pages] == [False, False]
    assert manager.get(many).context["form"]["calendar_from"].value() == site.today()
