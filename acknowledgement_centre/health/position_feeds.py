"""Words for a position feed that is down. The board and the status page say the same."""

from datetime import timedelta

from acknowledgement_centre.web.page_tags import span
from sectors.trains.feeds.liveness import FeedHealth, State

EFFECT = "Its trains may be missing from calls, and their radios may keep old sectors."


def title(feed: FeedHealth) -> str:
    return f"The position feed {feed.name} is {feed.state}"


def cause(feed: FeedHealth) -> str:
    if feed.state is State.SILENT:
        if feed.answer_age is None:
            said = "Nothing readable has ever come from it."
        else:
            said = f"Nothing readable has come for {_span(feed.answer_age)}."
    elif feed.position_age is None:
        said = "It answers, but has given no usable position."
    else:
        said = f"It answers, but its newest position is {_span(feed.position_age)} old."
    return f"{said} {feed.remark}".strip()


def _span(seconds: float) -> str:
    return span(timedelta(seconds=seconds))
