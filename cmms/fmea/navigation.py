from django.utils.translation import gettext_lazy as _

from cmms.accounts.menu import Entry, Group

entries = [Entry(_("Failure modes"), "fmea:types", Group.ANALYSIS, 40)]
