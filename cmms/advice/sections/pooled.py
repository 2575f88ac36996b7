"""The machines of one type, and whether their lives may be pooled."""

from django.utils.translation import gettext as _

from cmms.advice.links import subject_url
from cmms.advice.models import SubjectKind
from cmms.advice.pooling import MOST_POOLED, Member, Pool
from cmms.advice.study import Study, parts_of_type
from cmms.core import formats
from cmms.reports.document import Block, Cell, Column, Notice, Paragraph, Section, Table


def pool_section(study: Study, pool: Pool) -> Section:
    blocks: list[Block] = [_verdict(study, pool)]
    if pool.outcome != "alone":
        columns = [
            Column(_("Machine"), numeric=False),
            Column(_("Runs to failure")),
            Column(_("Other runs"), help=_("Ended by renewing maintenance, or still going.")),
            Column(_("Operating hours per failure")),
        ]
        blocks.append(Table(columns, [_row(study, member) for member in pool.members]))
    if pool.machines_of_type > MOST_POOLED:
        note = _("Of the %(all)s machines of this type, %(most)s are used: this one and the first by code.")
        blocks.append(Paragraph(note % {"all": pool.machines_of_type, "most": MOST_POOLED}, small=True))
    if pool.outcome != "alone" and not study.subject.name and (parts := parts_of_type(study.machine)):
        rows = [
            [
                Cell(part.name, url=subject_url("advice:pooled", study.machine.pk, part.kind, part.name)),
                Cell(str(SubjectKind(part.kind).label)),
            ]
            for part in parts
        ]
        blocks.append(
            Table([Column(_("Name"), numeric=False), Column("", numeric=False)], rows, title=_("Pool a single part"))
        )
    return Section(_("Machines of this type"), blocks, subtitle=study.machine.type)


def _verdict(study: Study, pool: Pool) -> Notice:
    if pool.outcome == "alone":
        title = _("No other machine has this type") if study.machine.type else _("This machine has no type")
        return Notice(title, [_("Give machines that are alike the same type. Together they reach advice sooner.")], "")
    if pool.test is None:
        return Notice(_("Too few failures to compare the machines"), [_("Their lives are not pooled.")], "")
    test = {"p": formats.number(pool.test.p_value, 3) if pool.test.p_value >= 0.001 else f"< {formats.number(0.001)}"}
    if pool.outcome == "different":
        line = _("Their lives differ by more than chance (p-value %(p)s), so each keeps its own advice.") % test
        return Notice(_("These machines are not alike"), [line], "warn")
    line = (
        _("A test finds no difference between their lives (p-value %(p)s). With few failures, it can miss one.") % test
    )
    return Notice(_("The machines' lives are pooled"), [line], "good")


def _row(study: Study, member: Member) -> list[Cell]:
    url = subject_url("advice:machine", member.machine.pk, study.subject.kind, study.subject.name)
    name = Cell(member.machine.code, url=url)
    if member.left_out:
        return [name, *[Cell.number(None, missing=_("Left out: its log has no clock times."))] * 3]
    mean = member.hours / member.completed_lives if member.completed_lives else None
    return [
        name,
        Cell.number(member.completed_lives),
        Cell.number(member.censored_lives),
        Cell.number(mean, missing=_("No run has ended in a failure.")),
    ]
