from typing import Any

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can
from cmms.accounts.pages import Page
from cmms.downtime.views.linked import follow_link
from cmms.plant.areas import chosen_area
from cmms.today.sections import PlantDay


class TodayPage(Page):
    permission = Can.VIEW_REPORTS
    title = _("Today")

    def get_template_names(self) -> list[str]:
        return ["today/lists.html" if self.request.htmx else "today/today.html"]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        follow_link(self.request)
        site, area, now = self.request.site, chosen_area(self.request), timezone.now()
        day = PlantDay(self.request.user, site, area, now)
        sections = [(one, [(entry, list(day.offered(entry))) for entry in one.entries]) for one in day.sections()]
        again = reverse("today:today", query={"site": site.pk} | ({"area": area.pk} if area else {}))
        return super().get_context_data(sections=sections, area=area, now=now, again=again, **context)
