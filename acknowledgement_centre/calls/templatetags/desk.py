"""Template tags that show acknowledgements, notes and alarms on any page about a call."""

import re
from datetime import timedelta
from typing import Any

from django import template
from django.utils.html import format_html_join

from acknowledgement_centre.calls.alarms.rules import REQUIRED_DELAY
from acknowledgement_centre.calls.board import call_summaries, notes
from acknowledgement_centre.calls.reconstruction import Train

register = template.Library()
register.simple_tag(call_summaries.of_calls, name="briefs_of")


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
    """Lets a line break between two counts, but never between a number and its words."""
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
    """A radio's name without its train's name, for a list in which the train is the heading."""
    rest = name.removeprefix(f"{train}, ")
    return rest[:1].upper() + rest[1:]
