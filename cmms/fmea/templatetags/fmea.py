from django import template

from cmms.fmea.remedies import known_causes

register = template.Library()
register.simple_tag(known_causes)
