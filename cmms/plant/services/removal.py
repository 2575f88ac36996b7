"""Deleting what was set up by mistake. Whatever has history stays, so that no report loses its rows."""

from django.db import transaction
from django.db.models import ProtectedError, RestrictedError
from django.utils.translation import gettext as _

from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.core.web.uploads import discard_file
from cmms.plant.models import Area, Calendar, Component, Machine, Site, Tool
from cmms.plant.services.outdating import mark_outdated

__all__ = ["remove"]


def remove(row: Site | Area | Calendar | Machine | Component | Tool, *, actor: Actor) -> None:
    try:
        with transaction.atomic():
            if isinstance(row, Machine):
                for file in (row.photo, *(document.file for document in row.documents.all())):
                    discard_file(file)
            if isinstance(row, Component) and row.has_own_costs:
                mark_outdated([row.machine_id])
            actor.delete(row)
    except (ProtectedError, RestrictedError) as error:
        raise InputError(_why_it_stays(row)) from error


def _why_it_stays(row: object) -> str:
    if isinstance(row, Machine):
        return _("This machine has history, so it cannot be deleted. Retire it instead.")
    if isinstance(row, Area):
        return _("Machines, other areas or alerts refer to this area, so it cannot be deleted.")
    if isinstance(row, Calendar):
        return _("Machines follow this calendar, or did in the past, so it cannot be deleted.")
    if isinstance(row, Site):
        return _("This site has machines, calendars or other records, so it cannot be deleted.")
    return _("Records refer to this, so it cannot be deleted. It can be renamed.")
