"""Links from other pages and from mail, which may mean another site than the current one."""

from django.utils import timezone

from cmms.accounts.access import visible
from cmms.accounts.requests import PageRequest, use_site
from cmms.core.text import whole_number
from cmms.plant.models import Machine, Site


def follow_link(request: PageRequest) -> Machine | None:
    """Work on the site that `?machine=` or `?site=` means, if it is one of the person's. Returns that machine."""
    named = whole_number(request.GET.get("machine"))
    machine = visible(request.user, Machine).filter(pk=named).first() if named else None
    meant = machine.site_id if machine else whole_number(request.GET.get("site"))
    for site in request.sites:
        if site.pk == meant:
            _work_on(request, site)
    return machine


def _work_on(request: PageRequest, site: Site) -> None:
    if request.htmx:
        # A board that refreshes itself in one tab must not change the site on which another tab is working.
        request.site = site
        timezone.activate(site.zone)
    else:
        use_site(request, site)
