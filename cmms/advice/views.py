from functools import cached_property
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can, at_site
from cmms.accounts.pages import FormPage, Link, ListPage, Page
from cmms.advice import columns
from cmms.advice.adoption import adopt, adoption_intro
from cmms.advice.cards import card
from cmms.advice.evidence import evidence
from cmms.advice.forms import AdoptForm, ChangeForm, CostsForm, RankingFilter
from cmms.advice.links import subject_url
from cmms.advice.models import RankedAdvice, SubjectKind
from cmms.advice.pooling import pool
from cmms.advice.ranking import catch_up
from cmms.advice.rows import subject_rows
from cmms.advice.sections.comparison import comparison_blocks
from cmms.advice.sections.pooled import pool_section
from cmms.advice.sections.replay import replay_sections
from cmms.advice.study import Study, study
from cmms.core.errors import InputError
from cmms.core.writes import assign, lock_row
from cmms.plant.models import Machine
from cmms.plant.services.machines import save_component_or_tool, save_machine
from cmms.reports.advice.lives import MOST_OF_A_KIND
from cmms.reports.document import Section
from cmms.reports.options import ReportOptions
from cmms.reports.responses import chart_response
from cmms.reports.sections.advice import evidence_section, repeats_section
from cmms.reports.sections.links import StopLinks
from cmms.reports.sections.samples import Levels, safe_interval_notice
from cmms.work.models import Plan


class Ranking(ListPage):
    permission = Can.VIEW_REPORTS
    template_name = "advice/ranking.html"
    title = _("Advice")
    subtitle = _("Where preventive maintenance pays, from the largest saving down.")
    columns = [columns.MACHINE, *columns.ADVICE]
    search = ["machine__code", "machine__name", "machine__type", "name"]
    filterset_class = RankingFilter
    export_name = "advice"
    empty_text = _("Advice appears here once there are machines with a log.")
    pending = 0

    def get_queryset(self) -> QuerySet[RankedAdvice]:
        rows, self.pending = catch_up(self.request.site.machines.all(), timezone.now())
        if self.pending and "export" in self.request.GET:
            raise InputError(
                gettext("The ranking is still being computed, so an export would lack machines. Try again in a minute.")
            )
        return at_site(self.request.site, rows.filter(repeats_a_task=False))


class AdviceTab(Page):
    """One of the tabs about a machine, or about the component, reason or tool that the query string names."""

    permission = Can.VIEW_REPORTS
    queryset = Machine.objects.select_related("site")

    @cached_property
    def study(self) -> Study:
        return study(self.object, timezone.now(), self.request.GET)

    def get_title(self) -> str:
        name = self.study.subject.name
        return f"{self.object.code}: {name}" if name else str(self.object.code)

    def get_crumbs(self) -> list[Link]:
        crumbs = [Link(_("Advice"), reverse("advice:ranking"))]
        if self.study.subject.name:
            crumbs.append(Link(self.object.code, subject_url("advice:parts", self.object.pk)))
        return crumbs

    def get_actions(self) -> list[Link]:
        return [Link(_("About the machine"), reverse("plant:machine", args=[self.object.pk]))]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        subject = self.study.subject
        pages = {
            "advice:machine": _("Advice"),
            "advice:parts": _("By component"),
            "advice:pooled": _("Pooled by type"),
            "advice:evidence": _("Evidence"),
        }
        if subject.name:
            del pages["advice:parts"]
        return super().get_context_data(
            machine=self.object,
            subject=subject,
            subtitle=SubjectKind(subject.kind).label if subject.name else self.object.name,
            tabs=[
                (page, label, subject_url(page, self.object.pk, subject.kind, subject.name))
                for page, label in pages.items()
            ],
            **context,
        )


class _PageWithCharts(AdviceTab):
    """Also answers for the images of its sections, under charts/."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "chart" in kwargs:
            return chart_response(request, self.get_context_data()["sections"], kwargs["chart"])
        return super().get(request, *args, **kwargs)


class AdvicePage(_PageWithCharts):
    template_name = "advice/machine.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(**_shown(self.study))


class SubjectsPage(AdviceTab):
    template_name = "advice/subjects.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        table = columns.table(columns.ADVICE, subject_rows(self.object, self.study.adviser))
        return super().get_context_data(**table, most=MOST_OF_A_KIND)


class PooledPage(_PageWithCharts):
    template_name = "advice/machine.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        members = pool_section(self.study.of_lead, pool(self.study.of_lead))
        return super().get_context_data(sections=[members, *filter(None, [evidence_section(self.study.advice)])])


class EvidencePage(_PageWithCharts):
    template_name = "advice/evidence.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        form = ChangeForm(self.request.GET)
        lead = self.study.of_lead
        found = evidence(lead, form.cleaned_data["changed_on"] if form.is_valid() else None)
        return super().get_context_data(
            form=form,
            about=lead.subject.name if lead.subject != self.study.subject else "",
            others=[
                Link(name, subject_url("advice:evidence", self.object.pk, task.subject.kind, name))
                for task in self.study.advice.tasks[1:]
                if (name := task.subject.name)
            ],
            sections=replay_sections(lead, found),
            comparison=comparison_blocks(lead, found.comparison) if form.is_valid() else [],
        )


class AdoptPage(AdviceTab, FormPage):
    permission = Can.MANAGE
    form_class = AdoptForm
    submit_label = _("Adopt this advice")
    success_message = _("The advice is adopted. Its effect is measured from now on.")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        self.intro = adoption_intro(self.study)
        return super().get_context_data(**context)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"initial": {"interval_hours": self.request.GET.get("hours")}}

    def save(self, form: AdoptForm) -> Plan:
        return adopt(self.study, form.cleaned_data["interval_hours"], actor=self.request.actor)


class CostsPage(AdviceTab, FormPage):
    permission = Can.MANAGE
    form_class = CostsForm
    merges = False  # the card's own two fields post here
    intro = _("Count labour, spare parts and lost output in both. Only their ratio moves the interval.")
    submit_label = _("Use these costs")

    def get_form_kwargs(self) -> dict[str, Any]:
        return CostsForm.options(self.study)

    @transaction.atomic
    def save(self, form: CostsForm) -> str:
        lock_row(Machine, self.object.pk)
        form.owner.refresh_from_db()
        assign(form.owner, form.cleaned_data)
        if isinstance(form.owner, Machine):
            save_machine(form.owner, actor=self.request.actor)
        else:
            save_component_or_tool(form.owner, actor=self.request.actor)
        return subject_url("advice:machine", self.object.pk, self.study.subject.kind, self.study.subject.name)


def _shown(study: Study) -> dict[str, Any]:
    levels = Levels(ReportOptions.coverage, ReportOptions.confidence)
    safe = study.safe_interval and Section(
        gettext("How long it runs"), [safe_interval_notice(study.safe_interval, levels)]
    )
    sections = (repeats_section(study.advice, StopLinks()), evidence_section(study.advice), safe)
    return {"card": card(study), "sections": list(filter(None, sections))}
