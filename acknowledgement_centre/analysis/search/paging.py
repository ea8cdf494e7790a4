"""Pages through search results by key, latest start first, so that every page costs the same."""

import re
from datetime import UTC, datetime, timedelta
from typing import NamedTuple, Self

from acknowledgement_centre.analysis.search.search_terms import Found

ORDER = ("-started_at", "-id")
_EPOCH, _TICK = datetime(1970, 1, 1, tzinfo=UTC), timedelta(microseconds=1)


class Place(NamedTuple):
    started_at: datetime
    id: int

    @classmethod
    def parse(cls, text: str) -> Self | None:
        if not (found := re.fullmatch(r"(-?[0-9]{1,16})_([0-9]{1,18})", text)):
            return None
        return cls(_EPOCH + int(found[1]) * _TICK, int(found[2]))

    def __str__(self) -> str:
        return f"{(self.started_at - _EPOCH) // _TICK}_{self.id}"


def after(found: Found, place: Place | None) -> Found:
    if place:
        found = found.filter(started_at__lte=place.started_at)
        found = found.exclude(started_at=place.started_at, id__gte=place.id)
    return found.order_by(*ORDER)
