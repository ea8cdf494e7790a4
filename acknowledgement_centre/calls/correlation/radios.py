"""Which attempts come from one radio, where the MSISDN alone does not say. No Django, no I/O.

A switch may spell one MSISDN in several ways, or withhold it. A private exchange may present one
trunk number for every radio. The functional number decides in both cases.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from acknowledgement_centre.calls.correlation.sighting import Sighting
from acknowledgement_centre.confirmations.wire.callers import same_functional_number, same_msisdn

_ENDING = 6  # digits that every spelling of a number shares
# UIC O-3152, 2.3: every radio without a train or a team registers one of these.
_DUMMIES = ("20000001", "6000005001")


def identify(sightings: Sequence[Sighting]) -> Sequence[Sighting]:
    """Gives a `radio` to each sighting of which the others tell more than it does by itself."""
    endings = {s.msisdn[-_ENDING:] for s in sightings}
    if len(endings) == len(sightings) and "" not in endings:
        return sightings
    pairs = {(s.msisdn, s.fnr) for s in sightings}
    if len(endings) == len(pairs) and "" not in endings:  # retries, each like the first
        return sightings
    names = _names(pairs, {s.msisdn for s in sightings if s.registered})
    named = ((s, names[s.msisdn, s.fnr] or _by_content(s)) for s in sightings)
    return [s if name == by_itself(s) else s._replace(radio=name) for s, name in named]


def by_itself(sighting: Sighting) -> str:
    return sighting.msisdn or (f"fnr {sighting.fnr}" if sighting.fnr else _by_content(sighting))


def _by_content(sighting: Sighting) -> str:
    """Without any number of its own, only identical content counts as the same radio."""
    return f"anonymous {sighting.t_dur} {sighting.t_rel} {sighting.cause}"


def is_dummy(fnr: str) -> bool:
    return fnr in _DUMMIES or fnr[3:] in _DUMMIES


def are_several(fnrs: Iterable[str]) -> bool:
    """Whether these are different functional numbers, and not only different spellings."""
    numbers = {fnr for fnr in fnrs if fnr and not is_dummy(fnr)}
    return len(numbers) > 1 and len(set(_fullest(numbers, same_functional_number).values())) > 1


def _names(pairs: set[tuple[str, str]], registered: set[str]) -> dict[tuple[str, str], str]:
    """By MSISDN and functional number. A name is empty where neither tells the radio."""
    numbers = _fullest({f for _, f in pairs if f and not is_dummy(f)}, same_functional_number)
    said: defaultdict[str, set[str]] = defaultdict(set)
    for msisdn, fnr in pairs:
        said[msisdn].update([fnr] if fnr in numbers else [])

    def one_subscriber(one: str, other: str) -> bool:
        """Subscribers of two countries may share their national digits."""
        agree = any(same_functional_number(a, b) for a in said[one] for b in said[other])
        return same_msisdn(one, other) and (agree or not (said[one] and said[other]))

    msisdns = _fullest(set(said) - {""}, one_subscriber)
    held: defaultdict[str, set[str]] = defaultdict(set)
    for spelling, msisdn in msisdns.items():
        held[msisdn] |= said[spelling]
    # A radio that changes its number has registered one. A trunk registers none.
    own = {msisdns.get(spelling) for spelling in registered}
    own |= {msisdn for msisdn, fnrs in held.items() if not are_several(fnrs)}
    holders = defaultdict(set)
    for msisdn in held.keys() & own:
        for fnr in held[msisdn]:
            holders[numbers[fnr]].add(msisdn)

    def name(spelling: str, fnr: str) -> str:
        if spelling and msisdns[spelling] in own:
            return msisdns[spelling]
        if not (number := numbers.get(fnr)):
            return ""
        return min(holders[number]) if len(holders[number]) == 1 else f"fnr {number}"

    return {pair: name(*pair) for pair in pairs}


def _fullest(spellings: set[str], same: Callable[[str, str], bool]) -> dict[str, str]:
    """The fullest spelling of each number. One that could be either of two stays as it is."""
    alike: defaultdict[str, list[str]] = defaultdict(list)
    fullest = {}
    for spelling in sorted(spellings, key=lambda s: (-len(s.lstrip("0")), len(s), s)):
        known = alike[spelling[-_ENDING:]]
        fuller = [other for other in known if same(spelling, other)]
        fullest[spelling] = fuller[0] if len(fuller) == 1 else spelling
        if not fuller:
            known.append(spelling)
    return fullest
