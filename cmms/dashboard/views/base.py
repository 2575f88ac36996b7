from functools import cached_property
from typing import Any

from cmms.accounts.access import Can
from cmms.accounts.pages import Page
from cmms.dashboard.selection import Selection


class PeriodPage(Page):
    permission = Can.VIEW_REPORTS

    @cached_property
    def selection(self) -> Selection:
        return Selection.of(self.request.GET, self.request.site)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(selection=self.selection, period=self.selection.period, **context)
