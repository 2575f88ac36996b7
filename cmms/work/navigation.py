from django.utils.translation import gettext_lazy as _

from cmms.accounts.menu import Entry, Group
from cmms.accounts.models import Role

entries = [
    Entry(_("My work"), "work:mine", Group.MAINTENANCE, 10, start_for=(Role.TECHNICIAN,)),
    Entry(_("Work orders"), "work:orders", Group.MAINTENANCE, 20),
    Entry(_("Plans"), "work:plans", Group.MAINTENANCE, 30),
    Entry(_("Readings"), "work:meters", Group.MAINTENANCE, 40),
    Entry(_("Crew"), "work:crew", Group.ANALYSIS, 60),
]
