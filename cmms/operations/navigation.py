from django.utils.translation import gettext_lazy as _

from cmms.accounts.menu import Entry, Group

entries = [Entry(_("Server status"), "operations:status", Group.SETUP, 95)]
