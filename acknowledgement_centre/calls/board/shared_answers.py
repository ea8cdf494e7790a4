"""Every board that shows a call asks for its panel and its map at once. Each is made once."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import lru_cache
from math import inf
from time import monotonic

from acknowledgement_centre.calls.board.live_rows import last_event

_FRESH = 2.0  # seconds; trains move, and no event says so
_PATIENCE = 5.0  # for whoever is making it


@dataclass(slots=True)
class _Answer:
    text: str = ""
    cursor: int = -1
    made_at: float = -inf
    turn: threading.Lock = field(default_factory=threading.Lock)


@lru_cache(maxsize=64)
def _answer(key: Hashable) -> _Answer:
    return _Answer()


def get(key: Hashable, cursor: int | None, make: Callable[[], str]) -> str:
    """Returns a text that knows of every event up to `cursor`. Without one, it is made anew."""
    answer = _answer(key)
    if cursor is None or not answer.turn.acquire(timeout=_PATIENCE):
        return make()
    try:
        if answer.cursor < cursor or monotonic() - answer.made_at > _FRESH:
            known = last_event()
            answer.text = make()
            answer.cursor, answer.made_at = known, monotonic()
        return answer.text
    finally:
        answer.turn.release()
