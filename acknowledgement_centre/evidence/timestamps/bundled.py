"""A bundle's time stamps: the tokens, and the statements that link its seals to them."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import islice

from acknowledgement_centre.evidence.models import TimeStamp
from acknowledgement_centre.evidence.timestamps import chains, delays
from acknowledgement_centre.evidence.wire import timestamp
from acknowledgement_centre.evidence.wire.seal import MALFORMED, EvidenceError

NAME = "timestamps.jsonl"
MOST_LINKS = 100_000
MOST_OCTETS = 64 << 20
_LONGEST_LINE = 64 << 10

Statements = Mapping[str, Collection[str]]  # by chain, the text of each seal in the bundle


def lines(seals: Statements) -> Iterator[bytes]:
    """A seal that has no token within reach, or for which no room is left, goes without."""
    links, octets = MOST_LINKS, MOST_OCTETS
    for chain, statements in seals.items():
        for first, last in reversed(_stretches(chain, statements)):
            stretch = [_line(chain, link) for link in chains.links(chain, first, last)]
            links, octets = links - len(stretch), octets - sum(map(len, stretch))
            if links < 0 or octets < 0:
                return
            yield from stretch


def verify(
    stored: Iterable[bytes], seals: Statements, roots: timestamp.Roots, each: bool = False
) -> list[str]:
    """Returns what to tell the reader. It needs no database."""
    links: dict[str, list[timestamp.Link]] = {chain: [] for chain in seals}
    for chain, link in islice(_parse(stored), MOST_LINKS):
        if chain not in links:
            raise EvidenceError(f"{NAME} names a chain that the bundle lacks: {chain!r:.40}.")
        links[chain].append(link)
    found = [(chain, _dated(chain, seals[chain], links[chain], roots)) for chain in seals]
    return delays.describe(found, bool(roots), each)


def _stretches(chain: str, statements: Collection[str]) -> list[tuple[int, int]]:
    """From each seal to the next one that has a token, in ascending order."""
    stamps = TimeStamp.objects.filter(chain=chain).order_by("seal").values_list("seal", flat=True)
    stretches: list[tuple[int, int]] = []
    stamped = 0
    for number in sorted(json.loads(text)["number"] for text in statements):
        if stamped < number and not (stamped := stamps.filter(seal__gte=number).first() or 0):
            break
        covered = stretches and stretches[-1][1] == stamped
        if not covered and stamped - number < chains.LONGEST_GAP:
            stretches.append((number, stamped))
    return stretches


def _line(chain: str, link: timestamp.Link) -> bytes:
    token = None if link.token is None else link.token.hex()
    return f"{json.dumps({'chain': chain, 'statement': link.statement, 'token': token})}\n".encode()


def _parse(stored: Iterable[bytes]) -> Iterator[tuple[str, timestamp.Link]]:
    room = MOST_OCTETS
    for number, line in enumerate(stored, 1):
        if (room := room - len(line)) < 0:
            raise EvidenceError(f"{NAME} is larger than a centre writes it.")
        try:
            if len(line) > _LONGEST_LINE:
                raise ValueError
            read = json.loads(line)
            token = None if read["token"] is None else bytes.fromhex(read["token"])
            chain, link = str(read["chain"]), timestamp.Link(str(read["statement"]), token)
        except MALFORMED:
            raise EvidenceError(f"Line {number} of {NAME} is not well-formed.") from None
        yield chain, link


def _dated(
    chain: str, statements: Collection[str], links: list[timestamp.Link], roots: timestamp.Roots
) -> list[timestamp.Dated]:
    linked = {seal.digest: seal for seal in timestamp.dated(links, roots, chain)}
    own = timestamp.dated(map(timestamp.Link, statements), roots, chain)
    return sorted((linked.get(seal.digest, seal) for seal in own), key=lambda seal: -seal.number)
