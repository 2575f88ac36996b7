from typing import Any

from django.utils.translation import gettext as _

from cmms.accounts.access import Can
from cmms.accounts.rest.views import HistoryMixin, WriteViewSet
from cmms.core.errors import InputError
from cmms.plant.services.removal import remove


class SetupViewSet(HistoryMixin, WriteViewSet):
    permission = Can.VIEW
    write_permission = Can.MANAGE

    def perform_destroy(self, instance: Any) -> None:
        remove(instance, actor=self.actor)


def refuse_move(row: Any, values: dict[str, Any], owner: str) -> None:
    """A stored row stays with its site or machine, where its history is."""
    if row and values.get(owner, getattr(row, owner)) != getattr(row, owner):
        raise InputError(_("This cannot be changed."), field=owner)
