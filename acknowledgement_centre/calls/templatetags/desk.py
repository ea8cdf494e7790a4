"""Lets any page show a call's notes, whatever its view has read."""

from typing import Any

from django import template

from acknowledgement_centre.calls.desk import notes

register = template.Library()


@register.simple_tag
def said_about(call_id: int) -> dict[str, Any]:
    found = notes.of_calls([call_id])[call_id]
    return {"notes": found, "acknowledged": notes.acknowledgement(found)}
