from functools import cached_property
from typing import Any, cast

from django.http import Http404

from cmms.accounts.access import Can
from cmms.accounts.pages import Page
from cmms.accounts.requests import use_site
from cmms.dashboard.selection import Selection
from cmms.plant.models import Site


class PeriodPage(Page):
    permission = Can.VIEW_REPORTS

    @cached_property
    def site(self) -> Site:
        """The current one, unless the address names another: a chart must match its page after a change of site."""
        wanted = None if self.object else self.request.GET.get("site")
        for site in self.request.sites if wanted else [self.request.site]:
            if not wanted or str(site.pk) == wanted:
                return cast(Site, site)
        raise Http404

    @cached_property
    def selection(self) -> Selection:
        return Selection.of(self.request.GET, self.site)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        use_site(self.request, self.site)
        return super().get_context_data(selection=self.selection, period=self.selection.period, **context)
