from django.utils.translation import gettext_lazy as _

from cmms.accounts.menu import Entry, Group

entries = [Entry(_("Spare parts"), "parts:parts", Group.MAINTENANCE, 50)]
