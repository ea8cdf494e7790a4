from collections import defaultdict
from collections.abc import Iterator

from sectors.plan.checks.finding import Finding, found, length
from sectors.plan.checks.groups import linked
from sectors.plan.checks.reach import CLEARING, CLEARING_DISTANCE, near_pairs
from sectors.plan.checks.survey import Survey

_BY_TRACK = (
    f"On the way, a train at line speed hears broadcasts without it for less than {CLEARING} "
    "seconds, and a cell with no sector broadcasts nothing. Change an identity, or have a silent "
    "cell between them send the NULL list."
)
_BY_AIR = (
    f"Their cells or outlines come within {length(CLEARING_DISTANCE)} of each other, and there "
    "is no track to judge by. Change an identity, or import the tracks."
)


def reused_nearby(survey: Survey) -> Iterator[Finding]:
    """Warns of an identity reused nearby.

    Reuse within a cell or call area is an error elsewhere.
    """
    owners, holders = defaultdict(set), defaultdict(set)
    for sector in survey.content.sectors.values():
        if sector.identity:
            owners[sector.identity].add(sector.id)
    for n, held in enumerate([*survey.cell_sectors.values(), *survey.area_sectors.values()]):
        for key in held:
            holders[key].add(n)
    for identity, among in owners.items():
        near = near_pairs(survey, among) if len(among) > 1 else {}
        for pairs in linked((a, b) for a, b in near if holders[a].isdisjoint(holders[b])):
            sectors = sorted({sector for pair in pairs for sector in pair})
            spot = near[pairs[0]]
            why = _BY_AIR if spot is None else _BY_TRACK
            yield found(
                "reused-nearby",
                f"A train could carry identity {identity} between {survey.name_sectors(sectors)}, "
                f"and be taken for a train of the wrong one. {why}",
                [identity, pairs],
                sectors=sectors,
                place=survey.place(sectors=sectors)
                if spot is None
                else survey.place_on_track(spot),
            )
