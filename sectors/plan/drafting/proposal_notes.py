"""What a planner must know of a proposal before accepting it. No Django."""

from collections.abc import Iterator
from dataclasses import replace

from sectors.plan.checks.finding import listed
from sectors.plan.checks.identities import clashes
from sectors.plan.checks.survey import Survey
from sectors.plan.content import Content
from sectors.plan.proposal import Proposal


def notes(before: Content, kept: Content, proposal: Proposal, published: Content) -> Iterator[str]:
    """`kept` is the draft without what an earlier proposal wrote."""
    after = proposal.content
    if kept.sectors or kept.areas:
        yield f"What planners drew or changed is kept: {_counts(kept, Content())}."
    if len(kept.sectors) + len(kept.areas) < len(before.sectors) + len(before.areas):
        yield f"What an earlier proposal wrote is drawn afresh: {_counts(before, kept)}."
    for key, sector in kept.sectors.items():
        if sector.identity and (new := after.sectors[key].identity) != sector.identity:
            yield (
                f"Sector “{sector.name}” gets identity {new}, because {sector.identity} would "
                "clash in a cell or a group call area."
            )
    if broken := _area_clashes(replace(published, areas=after.areas)) - _area_clashes(
        replace(published, areas=before.areas)
    ):
        names = (f"“{published.sectors[key].name}”" for key in sorted(broken))
        yield (
            f"Areas act at once. Until the draft is published, {listed('sector', names)} of the "
            "plan in force would clash in the new areas."
        )
    if proposal.off_track:
        yield (
            f"No track lies under {Survey(after).name_cells(proposal.off_track)}. The area of "
            "each holds the cells that overlap it, and its warning distance is not proved."
        )
    if proposal.areas:
        yield "The areas name no dispatchers and no MSC. Add those before loading the switch."


def merges(proposal: Proposal) -> list[str]:
    return [
        f"Nine identities could not do, so “{name}” also holds "
        f"{', '.join(f'“{other}”' for other in others)}."
        for name, others in proposal.merged.items()
    ]


def _counts(content: Content, without: Content) -> str:
    sectors = len(content.sectors) - len(without.sectors)
    areas = len(content.areas) - len(without.areas)
    return f"{sectors:,} sector{'s' * (sectors != 1)} and {areas:,} area{'s' * (areas != 1)}"


def _area_clashes(content: Content) -> set[int]:
    findings = (finding for finding in clashes(Survey(content)) if finding.code == "area-clash")
    return {sector for finding in findings for sector in finding.sectors}
