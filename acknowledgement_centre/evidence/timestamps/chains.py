"""Reads the chains of seals with their tokens. For time stamps, all chains are alike."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from acknowledgement_centre.confirmations.models import Seal
from acknowledgement_centre.evidence.models import RecordSeal, TimeStamp
from acknowledgement_centre.evidence.wire.timestamp import Link

# The names are stored, and written into bundles.
SEALS: dict[str, Any] = {"messages": Seal, "records": RecordSeal}
LONGEST_GAP = 1000  # seals from one token to the next
_PAGE = 2000


def statements(chain: str) -> QuerySet[Any, tuple[int, str]]:
    return SEALS[chain].objects.values_list("number", "statement")


def links(chain: str, first: int, last: int) -> Iterator[Link]:
    """The seals from `last` down to `first`."""
    while True:
        seals = statements(chain).filter(number__range=(first, last)).order_by("-number")
        if not (page := list(seals[:_PAGE])):
            return
        stamps = TimeStamp.objects.filter(chain=chain, seal__range=(page[-1][0], last))
        tokens = {seal: bytes(token) for seal, token in stamps.values_list("seal", "token")}
        yield from (Link(statement, tokens.get(number)) for number, statement in page)
        last = page[-1][0] - 1
