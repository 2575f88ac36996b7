from django.utils.translation import gettext_lazy as _

from cmms.accounts.menu import Entry, Group

entries = [
    Entry(_("Machines"), "plant:machines", Group.FLOOR, 40),
    Entry(_("Getting started"), "plant:guide", Group.SETUP, 5),
    Entry(_("Calendars"), "plant:calendars", Group.SETUP, 10),
    Entry(_("Sites"), "plant:sites", Group.SETUP, 75),
]
