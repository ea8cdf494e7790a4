"""States and sector lists in the words of the pages."""

from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers

from sectors.broadcast.models import State
from sectors.broadcast.present import Broadcast


class Look(NamedTuple):
    word: str
    mark: str  # so that colour is never the only sign
    colour: str  # a token of static/css/tokens.css, or of broadcast.css


LOOKS: dict[str, Look] = {
    State.CONFIRMED: Look("Confirmed", "✓", "accent"),
    State.PENDING: Look("Waiting", "…", "muted"),
    State.FAILED: Look("Failed", "!", "broadcast-fault"),
    State.SILENT: Look("Silent", "×", "broadcast-fault"),
    State.UNKNOWN: Look("Unknown", "?", "warning"),
    State.UNCONTROLLED: Look("No BSC", "–", "muted"),
    State.IDLE: Look("Nothing to send", "", ""),
}


def sectors_in(digits: str) -> str:
    if not digits:
        return "No page"
    used = digits.partition("0")[0]  # nothing after a 0 counts (UIC O-3152)
    if not used:
        return "The NULL list"
    return f"Sector{'s' if len(used) > 1 else ''} {', '.join(used)}"


def told(found: Broadcast | Any) -> dict[str, Any]:
    """Of a `Broadcast` or a `Record`."""
    return {
        "it": found,
        "state": found.state,
        "look": LOOKS[found.state],
        "wanted": sectors_in(found.wanted),
        "confirmed": sectors_in(found.confirmed),
        "vouched": found.state in (State.CONFIRMED, State.IDLE),
        "faulty": found.state in (State.FAILED, State.SILENT),
    }


def render_live(request: HttpRequest, template: str, context: dict[str, Any]) -> HttpResponse:
    """A page that static/js/broadcast/live.js reads again and again."""
    if "X-Live" in request.headers:
        context = context | {"messages": ()}  # they wait for a page that a person opens
    response = render(request, template, context)
    add_never_cache_headers(response)
    return response
