"""Proposes anchor MSC network identifiers (AMNIs), and applies a proposal."""

import hashlib
from collections import Counter
from dataclasses import dataclass

from django.db import transaction
from django.db.models import Count

from numbering import history
from numbering.areas import store
from numbering.areas.spec import Directory
from numbering.international import amni_rivals
from numbering.international.colouring import colour
from numbering.models import Area, Network


@dataclass(frozen=True, slots=True)
class Assignment:
    network: Network
    proposed: int | None
    areas: int  # shared areas that it anchors under its present AMNI
    rivals: list[Network]

    @property
    def changed(self) -> bool:
        return self.proposed != self.network.amni


@dataclass(frozen=True, slots=True)
class Proposal:
    assignments: list[Assignment]
    problem: str = ""  # why there is no proposal
    minimal: bool = True  # False if the search stopped before it had tried everything

    @property
    def changes(self) -> list[Assignment]:
        return [row for row in self.assignments if row.changed]

    @property
    def token(self) -> str:
        """Lets `apply` see that this is still the proposal that the planner read."""
        state = [(row.network.pk, row.network.amni, row.proposed) for row in self.assignments]
        return hashlib.sha256(repr(state).encode()).hexdigest()[:16]


def propose() -> Proposal:
    """Leaves the fewest areas with an outdated number and, after that, changes the fewest AMNIs."""
    directory = Directory.load()
    networks = directory.networks
    shared = store.load(Area.objects.alias(parts=Count("sides")).filter(parts__gt=1))
    partners = amni_rivals.partners(amni_rivals.borders(), shared)
    rivals = {pk: others for pk, others in amni_rivals.rivals(partners).items() if others}
    current = {pk: amni for pk in rivals if (amni := networks[pk].amni) is not None}
    homes = ((area, directory.mscs[area.anchor].network_id) for area in shared if area.anchor)
    used = Counter(pk for area, pk in homes if area.number[:2] == f"9{networks[pk].amni}")

    digits, problem, minimal = None, _crowded(partners, networks), True
    if not problem:
        found = colour(rivals, current, {pk: 1 + used[pk] * len(rivals) for pk in current})
        digits, minimal = found.digits, found.proven
        if digits is None:
            problem = _TOO_FEW if found.proven else _GAVE_UP
    assignments = [
        Assignment(
            network,
            (digits or {}).get(pk, network.amni),
            used[pk],
            sorted((networks[rival] for rival in rivals.get(pk, ())), key=str),
        )
        for pk, network in sorted(networks.items(), key=lambda item: item[1].name)
    ]
    return Proposal(assignments, problem, minimal)


@transaction.atomic
def apply(token: str, actor: str) -> Proposal:
    """Applies the proposal. Raises `Conflict` if the token is out of date or the proposal fails."""
    list(Network.objects.select_for_update(no_key=True).order_by("pk"))
    proposal = propose()
    if proposal.token != token:
        raise history.Conflict("The proposal has changed since you read it. Nothing was saved.")
    if proposal.problem:
        raise history.Conflict(proposal.problem)
    for row in proposal.changes:
        with history.changing(Network.objects.get(pk=row.network.pk), actor) as network:
            network.amni = row.proposed
            network.save(update_fields=["amni"])
    return proposal


_AGREE = "The networks need a multilateral agreement, such as reserved ranges of one AMNI."
_TOO_FEW = f"Ten AMNIs cannot keep all of these networks apart. {_AGREE}"
_GAVE_UP = "The search stopped at its limit without a proposal, though there may be one."


def _crowded(partners: amni_rivals.Graph, networks: dict[int, Network]) -> str:
    for pk, others in sorted(partners.items()):
        if len(others) > 9:  # UIC O-8300, chapter 5
            return (
                f"{networks[pk]} borders or shares areas with {len(others)} networks, and ten "
                f"AMNIs are enough for nine. {_AGREE}"
            )
    return ""
