"""The answers about a line's orders and risks, as small tables of text."""

from collections.abc import Sequence
from dataclasses import astuple
from typing import NamedTuple

from django.utils.translation import gettext as _

from cmms.core.formats import duration, hours, percent
from cmms.systems.assessment import Predicted
from cmms.systems.models import Line


class AnswerTable(NamedTuple):
    heads: Sequence[str]
    rows: Sequence[tuple[bool, str, Sequence[str]]]
    """Whether it is the line's own setting, a label, and its figures."""
    foot: tuple[str, str] | None = None


def risk_tables(line: Line, predicted: Predicted) -> dict[str, AnswerTable]:
    return {
        "orders": AnswerTable(
            [_("Buffer"), _("If running at the start"), _("From any moment")],
            [
                (buffer == line.buffer_hours, duration(buffer), [percent(running), percent(any_moment)])
                for buffer, running, any_moment in map(astuple, predicted.orders)
            ],
        ),
        "output": AnswerTable(
            [_("Share of the full output"), _("Share of the time")],
            [(False, percent(level.output), [percent(level.probability, 2)]) for level in predicted.output_levels],
            (_("Mean output"), percent(predicted.expected_output, 2)),
        ),
        "crews": AnswerTable(
            [_("Crews"), _("Availability"), _("Lost to waiting for a crew")],
            [
                (one.crews == line.crews, str(one.crews), [percent(one.availability, 2), hours(one.hours_lost)])
                for one in predicted.crews
            ],
        ),
        "causes": AnswerTable(
            [_("Common cause"), _("Output lost")],
            [(False, " + ".join(one.blocks), [hours(one.hours_lost)]) for one in predicted.common_causes],
        ),
        "inspections": AnswerTable(
            [_("Block"), _("Inspected every"), _("Output lost")],
            [(one.is_set, one.block, [hours(one.interval, 0), hours(one.hours_lost)]) for one in predicted.inspections],
        ),
        "from_new": AnswerTable(
            [],
            [
                (False, _("Running at the end of the order"), [percent(predicted.availability_after_order, 2)]),
                (False, _("Reliability over the order, with nobody to repair"), [percent(predicted.reliability, 2)]),
                (False, _("Mean time to failure, with nobody to repair"), [hours(predicted.mttf)]),
            ],
        ),
    }
