from django.utils.translation import gettext_lazy as _

from cmms.accounts.menu import Entry, Group

entries = [Entry(_("Production counts"), "oee:counts", Group.FLOOR, 35), Entry("OEE", "oee:plant", Group.ANALYSIS, 30)]
