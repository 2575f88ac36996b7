from django.utils.translation import gettext_lazy as _

from cmms.accounts.menu import Entry, Group
from cmms.accounts.models import Role

entries = [
    Entry(_("Board"), "downtime:board", Group.FLOOR, 10, start_for=(Role.OPERATOR,)),
    Entry(_("Log"), "downtime:log", Group.FLOOR, 20),
    Entry(_("Type in a shift"), "downtime:shift", Group.FLOOR, 30),
    Entry(_("Data checks"), "downtime:checks", Group.REPORTS, 80),
    Entry(_("Reasons"), "downtime:reasons", Group.SETUP, 30),
    Entry(_("QR labels"), "downtime:labels", Group.SETUP, 35),
]
