"""What makes a plan's intervals valid. This needs no database, so a plant file is checked by it too."""

from django.utils.translation import gettext as _

from cmms.core.errors import InputError
from cmms.core.years import check_year
from cmms.work.models import Counting, Plan, Unit

_LONGEST_YEARS = 100


def check_intervals(plan: Plan, *, has_meter: bool) -> None:
    check_year(plan.first_due, "first_due")
    check_year(plan.last_done, "last_done")
    if has_meter != (plan.every_meter is not None):
        raise InputError(_("Give both the counter and its interval, or neither."), field="every_meter")
    if not (plan.every_count or plan.every_hours or plan.every_meter):
        raise InputError(_("Give an interval: in time, in operating hours or on a counter."), field="every_count")
    if plan.every_count and plan.every_unit == Unit.YEAR and plan.every_count > _LONGEST_YEARS:
        raise InputError(_("An interval is %(count)d years at most.") % {"count": _LONGEST_YEARS}, field="every_count")
    if plan.every_count and not (plan.first_due or plan.last_done):
        raise InputError(_("Give the day on which it is first due, or was last done."), field="first_due")
    if plan.first_due and plan.last_done and plan.first_due < plan.last_done:
        raise InputError(_("It cannot be first due before it was last done."), field="first_due")
    if plan.counting == Counting.RENEWAL and (plan.every_count or plan.every_meter or plan.first_due):
        message = _("Counting from the last renewal takes operating hours alone, and no first due date.")
        raise InputError(message, field="counting")
