from django import template

from acknowledgement_centre.health import problems

register = template.Library()
register.filter("duration", problems.duration)


@register.filter
def process_name(role: str) -> str:
    return problems.describe(role)[0]
