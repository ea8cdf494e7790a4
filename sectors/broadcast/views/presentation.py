"""States and sector lists in the words of the pages."""

from typing import Any, NamedTuple

from sectors.broadcast.current_state import Broadcast
from sectors.broadcast.models import State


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
    """Returns the template context for a `Broadcast` or a `Record`."""
    return {
        "it": found,
        "state": found.state,
        "look": LOOKS[found.state],
        "wanted": sectors_in(found.wanted),
        "confirmed": sectors_in(found.confirmed),
        "vouched": found.state in (State.CONFIRMED, State.IDLE),
        "faulty": found.state in (State.FAILED, State.SILENT),
    }
