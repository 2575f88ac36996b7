from django import template
from django.db.models import QuerySet

from cmms.plant.models import Machine
from cmms.systems.models import Line

register = template.Library()


@register.filter
def lines_with(machine: Machine) -> QuerySet[Line]:
    return Line.objects.filter(blocks__machine=machine, variant_of=None).distinct()
