"""One machine's report for a month, a year or any days: the decision, then its details, then the statistics."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.accounts.pages import Link
from cmms.dashboard.links import PageLinks
from cmms.dashboard.timeline import timeline_chart
from cmms.dashboard.views.downloads import download
from cmms.figures.lives import advice_context
from cmms.figures.packed_logs import packed_record
from cmms.plant.models import Machine
from cmms.reports.advice import WHOLE_MACHINE, Adviser, MachineHistory
from cmms.reports.build import machine_report, period_figures, trend_months, with_details
from cmms.reports.costs.sources import stored_bases
from cmms.reports.document import Section
from cmms.reports.losses import losses_by_reason
from cmms.reports.options import Depth, ReportOptions
from cmms.reports.pages import PeriodPage
from cmms.reports.records import MachineRecord
from cmms.reports.report import MachineReport
from cmms.reports.responses import chart_response
from cmms.reports.sections.advice import repeats_section
from cmms.reports.sections.glossary import confidence_help, coverage_help
from cmms.reports.sections.machine import coverage_remarks, machine_sections, warnings_notice
from cmms.reports.sections.overview import overview_sections
from cmms.reports.sections.samples import Levels
from cmms.reports.terms import machine_title

_STATISTICS = ("indicators", "runs", "repairs", "evidence")


class MachineReportPage(PeriodPage):
    template_name = "dashboard/machine.html"
    queryset = Machine.objects.select_related("site")

    @cached_property
    def record(self) -> MachineRecord:
        return packed_record(self.object, timezone.now())

    @cached_property
    def report(self) -> MachineReport:
        """Hours, indicators and costs. Each page adds only what it shows."""
        site, period = self.object.site, self.selection.period
        bases = stored_bases(site, site.machines.filter(pk=self.object.pk), period, self.record.as_of)
        return machine_report(self.record, period, self._at_depth(Depth.INDICATORS), bases=bases)

    @cached_property
    def adviser(self) -> Adviser:
        until = self.selection.period.bounds(self.object.site.zone)[1]
        context = advice_context(self.object.site, [self.object.pk], self.record.as_of, until)
        return Adviser(MachineHistory(self.record, until), context)

    @cached_property
    def links(self) -> PageLinks:
        return PageLinks(self.selection, self.object.site_id, self.object.pk)

    def _at_depth(self, depth: Depth) -> ReportOptions:
        return replace(self.selection.options, depth=depth)

    def sections(self) -> list[Section]:
        return self.overview()

    def overview(self) -> list[Section]:
        period = self.selection.period
        advice = replace(self.adviser.about(detail=False), also=self.adviser.also())
        by_reason = losses_by_reason(self.record, *period.bounds(self.object.site.zone))
        report = replace(self.report, advice=advice, by_reason=by_reason)
        return overview_sections(report, trend_months(self.record, period), self.selection.today, self.links)

    def details(self) -> list[Section]:
        report = with_details(self.report, self.record, self._at_depth(Depth.INDICATORS), daily=True)
        sections = [section for section in self._sections_of(report) if section.key not in _STATISTICS]
        if report.covered and report.days:
            chart, stops_url = timeline_chart(self.record, report.covered), self.links.stops(report.covered)
            timeline = Section(_("Timeline"), [chart], key="timeline", stops_url=stops_url)
            sections.insert([section.key for section in sections].index("time") + 1, timeline)
        # Repairs that did not hold are found on the whole machine, so its components need not be judged.
        repeats = report.covered and repeats_section(self.adviser.judge(WHOLE_MACHINE), self.links)
        return [*sections, repeats] if repeats else sections

    def statistics(self) -> list[Section]:
        figures = period_figures(self.record, self.selection.period, self._at_depth(Depth.STATISTICS))
        report = replace(self.report, figures=figures, advice=self.adviser.about(), costs=None)
        return [section for section in self._sections_of(report) if section.key in _STATISTICS]

    def _sections_of(self, report: MachineReport) -> list[Section]:
        options = self.selection.options
        return machine_sections(report, Levels(options.coverage, options.confidence), self.links)

    def get_title(self) -> str:
        return machine_title(self.record.machine)

    def get_crumbs(self) -> list[Link]:
        return [Link(_("Dashboard"), reverse("dashboard:plant", query={"period": self.selection.period}))]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        report = self.report
        labels = {
            "machine": _("Overview"),
            "machine_details": _("Time and costs"),
            "machine_statistics": _("Statistics"),
        }
        urls = {name: reverse(f"dashboard:{name}", args=[self.object.pk]) for name in labels}
        return super().get_context_data(
            machine=self.object,
            report_path=urls["machine"],
            tabs=[(name, label, f"{urls[name]}?{self.selection.query}") for name, label in labels.items()],
            without_calendar=self.object.code if report.covered and report.around_the_clock else "",
            head=[*coverage_remarks(report, calendar=False), *warnings_notice(report.warnings)],
            sections=self.sections(),
            **context,
        )


class MachineDetails(MachineReportPage):
    def sections(self) -> list[Section]:
        return self.details()


class MachineStatistics(MachineReportPage):
    def sections(self) -> list[Section]:
        return self.statistics()

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(coverage_help=coverage_help(), confidence_help=confidence_help(), **context)


class MachineChart(MachineReportPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return chart_response(request, [*self.details(), *self.statistics(), *self.overview()], kwargs["name"])


class MachineFile(MachineReportPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        options = replace(self.selection.options, machines=(self.object.code,))
        return download(self.request, self.object.site, options, kwargs["ending"])
