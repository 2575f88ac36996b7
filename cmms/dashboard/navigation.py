from django.utils.translation import gettext_lazy as _

from cmms.accounts.menu import Entry, Group
from cmms.accounts.models import Role

entries = [
    Entry(
        _("Dashboard"),
        "dashboard:plant",
        Group.REPORTS,
        10,
        start_for=(Role.MANAGER, Role.ADMINISTRATOR, Role.READ_ONLY),
    ),
    Entry(_("Tool failures"), "dashboard:tools", Group.REPORTS, 40),
]
