"""Lets any page show what the desks know of a call, whatever its view has read."""

from typing import Any

from django import template

from acknowledgement_centre.calls.desk import briefs, notes

register = template.Library()
register.simple_tag(briefs.of_calls, name="briefs_of")


@register.simple_tag
def said_about(call_id: int) -> dict[str, Any]:
    found = notes.of_calls([call_id])[call_id]
    return {"notes": found, "acknowledged": notes.acknowledgement(found)}


@register.filter
def in_short(name: str) -> str:
    """A radio's name without its function and country."""
    return name.partition(",")[0]
