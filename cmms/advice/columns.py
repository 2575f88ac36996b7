"""The columns of the ranking, which a machine's list of subjects and the dashboard share."""

from collections.abc import Iterable, Sequence
from typing import Any, cast

from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.advice.models import AdviceAction, AdviceFinding, RankedAdvice, SavingUnit
from cmms.core import formats
from cmms.core.web.tables import ListColumn
from cmms.reports.advice.amounts import downtime, money, rough, share
from cmms.reports.advice.lives import Subject
from cmms.reports.advice.task_wording import task_line
from cmms.reports.terms import listed
from reliability.policy import PlanChange

_TONES = {
    AdviceAction.RUN_TO_FAILURE.value: "good",
    AdviceAction.COLLECT_DATA.value: "off",
}
_LENDERS_NAMED = 3
_WITH_NOTE = '<span>{}<br><span class="muted small-text">{}</span></span>'


def _subject(row: RankedAdvice) -> str:
    return format_html(_WITH_NOTE, row.name, row.get_kind_display()) if row.name else row.get_kind_display()


def advice_line(row: RankedAdvice) -> str:
    """For a row that has an interval."""
    subject, overhaul = Subject(cast("Any", row.kind), row.name), row.finding == AdviceFinding.AGEING
    return task_line(subject, row.change, row.interval_hours or 0, row.present_hours, overhaul=overhaul)


def behind_note(row: RankedAdvice) -> str:
    if row.as_of is None:
        return ""
    return gettext("as of %(time)s, before the latest entries in its type") % {"time": formats.moment(row.as_of)}


def _advice(row: RankedAdvice) -> str:
    if row.interval_hours is None:
        line: str = format_html('<span class="badge {}">{}</span>', _TONES[row.action], row.get_action_display())
    else:
        line = advice_line(row)
    notes = [row.get_finding_display()]
    if row.change == PlanChange.DROP:
        notes.append(gettext("its maintenance shows no gain"))
    if row.borrowed_from:
        notes.append(gettext("borrows from %(codes)s") % {"codes": listed(row.borrowed_from, _LENDERS_NAMED)})
    return format_html(_WITH_NOTE, line, "; ".join(filter(None, (*notes, behind_note(row)))))


def _due(row: RankedAdvice) -> str:
    return format_html('<span class="text-bad">{}</span>', gettext("Overdue")) if row.overdue else formats.day(row.due)


def _saving(row: RankedAdvice) -> str:
    if row.saving_per_year is None:
        return formats.DASH
    if row.saving_unit == SavingUnit.FAILURES:
        return format_html(_WITH_NOTE, share(row.saving_share), gettext("at assumed costs"))
    figure = rough(row.saving_per_year)
    text = money(figure, row.machine.site.currency) if row.saving_unit == SavingUnit.MONEY else downtime(figure)
    limits = gettext("%(lower)s to %(upper)s") % {"lower": rough(row.saving_lower), "upper": rough(row.saving_upper)}
    return format_html(_WITH_NOTE, text, limits)


def _unit(row: RankedAdvice) -> str:
    if row.saving_per_year is None:
        return ""
    return (row.saving_unit == SavingUnit.MONEY and row.machine.site.currency) or row.get_saving_unit_display()


MACHINE = ListColumn("machine__code", _("Machine"), link=True, sort="machine__code_key")
ADVICE = [
    ListColumn("kind", _("Applies to"), html=_subject, link=True),
    ListColumn("name", _("Name"), on_page=False),
    ListColumn("action", _("Advice"), html=_advice),
    ListColumn("finding", _("Finding"), on_page=False),
    ListColumn("interval_hours", _("Every (operating hours)"), on_page=False),
    ListColumn("due", _("Next due"), html=_due),
    ListColumn("saving_per_year", _("Saving a year"), html=_saving, numeric=True, sort=False),
    ListColumn("saving_lower", _("Saving a year, lower limit"), on_page=False),
    ListColumn("saving_upper", _("Saving a year, upper limit"), on_page=False),
    ListColumn("saving_unit", _("Unit of the saving"), value=_unit, on_page=False),
    ListColumn("completed_lives", _("Runs to failure"), numeric=True),
    ListColumn("saving_share", _("Saving, share"), on_page=False),
    ListColumn("present_hours", _("Present interval (operating hours)"), on_page=False),
    ListColumn("as_of", _("Not current: estimated at"), on_page=False, sort=False),
]
IN_BRIEF = [MACHINE, *(column for column in ADVICE if column.name not in ("kind", "completed_lives"))]


def table(columns: Sequence[ListColumn], rows: Iterable[RankedAdvice]) -> dict[str, Any]:
    """The context of advice/table.html, for the few rows that need no paging."""
    shown = [column for column in columns if column.on_page]
    return {
        "columns": shown,
        "rows": [[(column, column.text(row), column.url(row)) for column in shown] for row in rows],
    }
