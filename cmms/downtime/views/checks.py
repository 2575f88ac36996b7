from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can
from cmms.accounts.pages import Page
from cmms.core.web.forms import Form
from cmms.downtime.checks import LONGEST_OPEN_HOURS, Check
from cmms.downtime.findings import DEFAULT_DAYS, USUAL_DAYS, run_checks
from cmms.downtime.models import Category
from cmms.downtime.views.linked import follow_link


class _ReachForm(Form):
    days = forms.TypedChoiceField(
        label=_("Look back"),
        choices=list(zip(USUAL_DAYS, (_("a week"), _("30 days"), _("90 days"), _("a year")), strict=True)),
        coerce=int,
    )


class ChecksPage(Page):
    permission = Can.VIEW_REPORTS
    title = _("Data checks")
    subtitle = _("Entries, and missing entries, that would make the figures wrong.")
    template_name = "downtime/checks.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        follow_link(self.request)
        wanted = self.request.GET
        form = _ReachForm({"days": wanted.get("days", DEFAULT_DAYS)})
        days = form.cleaned_data["days"] if form.is_valid() else DEFAULT_DAYS
        findings = run_checks(self.request.site, timezone.now(), days=days)
        found = {check: [finding for finding in findings if finding.kind == check] for check in Check}
        first_with_findings = next((check for check in Check if found[check]), Check.OPEN_TOO_LONG)
        shown = Check(wanted["check"]) if wanted.get("check") in Check.values else first_with_findings
        page = Paginator(found[shown], 50).get_page(wanted.get("page"))
        return super().get_context_data(
            form=form,
            tabs=[(check, len(rows)) for check, rows in found.items()],
            shown=shown,
            page=page,
            findings=[(finding, finding.category and Category(finding.category).label) for finding in page],
            longest_open=LONGEST_OPEN_HOURS,
            **context,
        )
