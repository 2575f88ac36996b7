from typing import TYPE_CHECKING

from django import template
from django.utils import timezone

from cmms.plant.models import Machine

if TYPE_CHECKING:
    from cmms.advice.cards import Card

register = template.Library()


@register.simple_tag
def advice_card(machine: Machine) -> "Card":
    # Whatever renders a template loads every tag library, and few of those need SciPy.
    from cmms.advice.cards import card
    from cmms.advice.study import study

    found = study(machine, timezone.now())
    return card(found, found.advice)
