from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from cmms.accounts.models import User
from cmms.core.audit import Actor
from cmms.core.errors import InputError
from cmms.core.text import match_key
from cmms.core.writes import check_fields
from cmms.plant.models import Site
from cmms.plant.regions import checked_holidays, checked_timezone
from cmms.plant.services.outdating import mark_outdated
from cmms.plant.spec_fields import changes_figures


def require_all_sites(user: User) -> None:
    if not user.all_sites:
        raise PermissionDenied(_("Only an administrator of all sites can add or delete one."))


@transaction.atomic
def save_site(site: Site, *, actor: Actor) -> Site:
    """Check and store a new or changed site."""
    site.name = site.name.strip()
    check_fields(site)
    site.timezone, site.holidays = checked_timezone(site.timezone), checked_holidays(site.holidays)
    if Site.objects.filter(name_key=match_key(site.name)).exclude(pk=site.pk).exists():
        raise InputError(_("Another site has this name."), field="name")
    before = Site.objects.filter(pk=site.pk).first()
    actor.save(site)
    if before and changes_figures(before, site):
        mark_outdated(site.machines.values_list("pk", flat=True))
    return site
