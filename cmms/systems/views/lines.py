"""The list of lines, and the pages that answer questions about one."""

from functools import cached_property
from typing import Any

from django.db.models import Count, QuerySet
from django.urls import reverse
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can, allowed
from cmms.accounts.pages import Link, ListPage, Page
from cmms.core import formats
from cmms.core.web.tables import ListColumn
from cmms.systems.assessment import Assessment, assess
from cmms.systems.drawing import Look, block_diagram, fault_tree
from cmms.systems.forms import QuestionForm
from cmms.systems.from_database import structure_of
from cmms.systems.models import Line
from cmms.systems.risk_tables import risk_tables


def line_crumbs(line: Line | None = None, tab: str = "line") -> list[Link]:
    below = [Link(line.name, reverse(f"systems:{tab}", args=[line.pk]))] if line else []
    return [Link(_("Lines"), reverse("systems:lines")), *below]


class LineList(ListPage):
    permission = Can.VIEW_REPORTS
    title = _("Lines")
    subtitle = _("What does the whole line deliver, which machine holds it back, and would a spare one pay?")
    queryset = Line.objects.select_related("variant_of")
    columns = [
        ListColumn("name", _("Name"), link=True, sort="name_key"),
        ListColumn("variant_of__name", _("Variant of")),
        ListColumn("structure", _("Structure"), show=lambda text: Truncator(text).chars(90), sort=False),
        ListColumn("block_count", _("Blocks"), numeric=True),
    ]
    search = ["name", "structure"]
    export_name = "lines"
    empty_text = _("No lines yet. A line says which machines must work together; their rates come from the log.")

    def get_queryset(self) -> QuerySet[Any]:
        lines: QuerySet[Any] = super().get_queryset().annotate(block_count=Count("blocks"))
        return lines

    def get_actions(self) -> list[Link]:
        may_add = allowed(self.request.user, Can.MANAGE)
        return [Link(_("Add line"), reverse("systems:line_add"), primary=True)] if may_add else []


class LineTab(Page):
    permission = Can.VIEW_REPORTS
    queryset = Line.objects.select_related("site", "variant_of")

    def get_crumbs(self) -> list[Link]:
        return line_crumbs(self.object.variant_of)

    def get_actions(self) -> list[Link]:
        may_edit = allowed(self.request.user, Can.MANAGE)
        return [Link(_("Edit line"), reverse("systems:line_edit", args=[self.object.pk]))] if may_edit else []


class LineSetUp(LineTab):
    template_name = "systems/set_up.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(rows=self.object.blocks.select_related("machine", "component"), **context)


class LineAnswers(LineTab):
    """The overview, the risks and the fault tree: three templates on one assessment."""

    @cached_property
    def form(self) -> QuestionForm:
        return QuestionForm(self.request.GET)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        line = self.object
        asked = self.form.cleaned_data if self.form.is_valid() else {}
        for name in ("order_hours", "buffer_hours"):
            self.form.fields[name].widget.attrs["placeholder"] = formats.number(getattr(line, name))
            if asked.get(name) is not None:
                setattr(line, name, asked[name])
        found = assess(line, asked.get("period"))
        structure, looks = structure_of(line), _looks(line, found)
        losses = {loss.block: loss for loss in found.predicted.losses} if found.predicted else {}
        blocks = {block.name: block for block in found.blocks}
        return super().get_context_data(
            form=self.form,
            found=found,
            observed=found.observed,
            predicted=found.predicted,
            ranking=[(name, blocks.get(name), losses.get(name)) for name in losses or blocks],
            time_split=[
                (kind, getattr(found.observed, kind, 0)) for kind in ("operating", "repair", "maintenance", "standby")
            ],
            tables=found.predicted and risk_tables(line, found.predicted),
            diagram=lambda: block_diagram(structure, looks),
            tree=lambda: fault_tree(structure, looks),
            **context,
        )


def _looks(line: Line, found: Assessment) -> dict[str, Look]:
    rows = {row.name: row for row in line.blocks.all()}
    bottleneck = found.predicted and found.predicted.bottleneck
    looks = {}
    for block in found.blocks:
        row = rows[block.name]
        notes = [formats.percent(block.availability)]
        if row.spares:
            notes.append(_("+%(number)s standby") % {"number": row.spares})
        if row.share < 1:
            notes.append(_("carries %(share)s") % {"share": formats.percent(row.share, 0)})
        marked = bool(bottleneck and bottleneck.block == block.name)
        looks[block.name] = Look(" · ".join(notes), marked=marked, dashed=block.failures is None)
    return looks
