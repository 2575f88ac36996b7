"""OEE in words."""

from django.utils.translation import gettext as _

from cmms.core import formats
from cmms.oee.figures import MachineOee
from cmms.oee.models import StandbyLoss
from reliability.oee import Effectiveness

_MOST_DAYS_NAMED = 5


def named_losses(total: Effectiveness) -> list[tuple[str, str, float]]:
    """Each of the six big losses: its name, its colour and its hours."""
    names = {
        "breakdowns": (_("Breakdowns"), "repair"),
        "setup": (str(StandbyLoss.SETUP.label), "tool"),
        "idling": (str(StandbyLoss.IDLING.label), "standby"),
        "speed": (_("Slow running and minor stops"), "off"),
        "defects": (_("Scrap in production"), "maintenance"),
        "startup": (_("Scrap at start-up"), "info"),
    }
    return [(*names[key], hours) for key, hours in total.losses.items()]


def largest_loss(total: Effectiveness) -> str:
    name, _tone, hours = max(named_losses(total), key=lambda loss: loss[2])
    return name if hours > 0 else ""


def cautions(result: MachineOee) -> list[str]:
    found = []
    if impossible := result.impossible_shifts:
        shifts = [f"{formats.day(shift.day)} {shift.name}".strip() for shift in impossible[:_MOST_DAYS_NAMED]]
        sentence = _(
            "Shifts with more parts than the ideal cycle time allows: %(count)d (%(shifts)s). "
            "Check their counts, cycle times and stops: they make OEE too high."
        )
        found.append(sentence % {"count": len(impossible), "shifts": ", ".join(shifts)})
    if result.stray_counts:
        sentence = _(
            "Counts left out because the calendar no longer has their shift, or because they are older than the "
            "machine's record: %(count)d."
        )
        found.append(sentence % {"count": result.stray_counts})
    return found
