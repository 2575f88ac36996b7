"""Where the advice stands in a report: at its head, with the evidence further down."""

from collections import defaultdict
from collections.abc import Sequence

from django.utils.translation import gettext as _

from cmms.reports.advice import MachineAdvice, advice_charts, describe
from cmms.reports.document import Block, Cell, Column, Notice, Paragraph, Section, Table
from cmms.reports.report import MachineReport
from cmms.reports.sections.links import Links
from cmms.reports.terms import in_hours, listed, machine_title

_SPELT_OUT = 8


def advice_notice(report: MachineReport) -> list[Block]:
    if report.advice is None or report.covered is None:
        return []
    statistics = report.figures.statistics
    wording = describe(report.advice, statistics.safe_interval if statistics else None)
    return [Notice(wording.headline, wording.lead, "warn" if report.advice.overdue else "info")]


def evidence_section(advice: MachineAdvice) -> Section | None:
    blocks: list[Block] = list(advice_charts(advice))
    if advice.policy and advice.policy.alternatives:
        rows = [
            [
                Cell(action_name(other.action.value)),
                Cell.number(other.cost_ratio, 1),
                Cell("") if other.interval is None else Cell.number(other.interval),
                Cell("") if other.saving is None else Cell.share(other.saving, 0),
            ]
            for other in advice.policy.alternatives
        ]
        columns = [Column(_("Advice"), numeric=False), Column(_("Cost ratio")), _interval_column(), Column(_("Saving"))]
        blocks.append(Table(columns, rows, title=_("If a failure cost this many times as much as one maintenance")))
    if not blocks:
        return None
    assumptions = Paragraph(" ".join(describe(advice).assumptions), small=True)
    return Section(_("What the advice rests on"), [*blocks, assumptions], key="evidence")


def action_name(action: str) -> str:
    return {"maintain": _("Maintain"), "run_to_failure": _("Repair on failure"), "collect_data": _("Keep logging")}[
        action
    ]


def what_to_do(machines: Sequence[MachineReport], links: Links) -> Section:
    """The machines to maintain, those that lost most first; then the others, grouped by what they are told."""
    advised = [(report.machine, report.advice) for report in machines if report.advice and report.covered]
    to_maintain = [(machine, advice) for machine, advice in advised if advice.interval_hours is not None]
    blocks: list[Block] = []
    for machine, advice in to_maintain[:_SPELT_OUT]:
        wording = describe(advice)
        lines = [line for line in (wording.due, wording.saving, wording.costs, *wording.cautions) if line]
        blocks.append(
            Notice(f"{machine_title(machine)}: {wording.headline}", lines, "warn" if advice.overdue else "info")
        )
    if further := to_maintain[_SPELT_OUT:]:
        rows = [
            [
                Cell(machine_title(machine), url=links.machine(machine)),
                Cell.number(advice.interval_hours),
                Cell.day(advice.due),
            ]
            for machine, advice in further
        ]
        columns = [Column(_("Machine"), numeric=False), _interval_column(), Column(_("Next due"))]
        blocks.append(Table(columns, rows, title=_("Further machines on which maintenance pays")))
    codes, worn = defaultdict(list), []
    for machine, advice in sorted(advised, key=lambda pair: pair[1].action, reverse=True):
        if advice.interval_hours is None:
            wording = describe(advice)
            codes[wording.headline].append(machine.code)
            worn += [f"{machine.code}: {wording.worn_parts}"] if wording.worn_parts else []
    if worn:
        blocks.append(Notice(_("Parts worth maintaining on their own"), worn[:_SPELT_OUT]))
    for headline, group in codes.items():
        blocks.append(Notice(headline, [_("Applies to: %(codes)s.") % {"codes": listed(group)}], tone=""))
    return Section(_("What to do"), blocks or [Paragraph(_("No machine has a record in this period."))], key="advice")


def _interval_column() -> Column:
    return Column(in_hours(_("Maintain every")))
