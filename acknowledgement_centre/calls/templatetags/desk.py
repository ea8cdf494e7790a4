"""Lets any page show what the desks know of a call, whatever its view has read."""

import re
from datetime import timedelta
from typing import Any

from django import template
from django.utils.html import format_html_join

from acknowledgement_centre.calls.alarms.rules import REQUIRED_DELAY
from acknowledgement_centre.calls.board import briefs, notes
from acknowledgement_centre.calls.reconstruction import Train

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


@register.filter
def unbroken(tally: str) -> str:
    """A line ends between two counts, and never between a number and its words."""
    return format_html_join(", ", '<span class="part">{}</span>', zip(tally.split(", ")))


@register.filter
def gist(text: str) -> str:
    """An alarm's text up to the number to ring. The reason after it is for the call's page."""
    found = re.match(r".*?\. Ring \S+\.", text)
    return found[0] if found else text


@register.filter
def lateness(radio: Train) -> timedelta | None:
    """How long its confirmation took, if that was longer than required."""
    delays = (a.received_at - a.ended_at for a in radio.facts.accounts if not a.doubts)
    return next((delay for delay in delays if delay > REQUIRED_DELAY), None)


@register.filter
def aboard(name: str, train: str) -> str:
    """A radio's name without that of its train, under which it stands."""
    rest = name.removeprefix(f"{train}, ")
    return rest[:1].upper() + rest[1:]
