"""Checks a numbering plan against UIC O-8300, chapter 5, and the EIRENE SRS."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from numbering.areas.spec import AreaSpec, Directory
from numbering.international import amni_rivals
from numbering.international.reserved import Reserved, reserved_numbers
from numbering.wire.codes import RAILWAY_EMERGENCY_GROUPS

Severity = Literal["error", "warning"]

_ORDINARY_GROUPS = {str(group) for group in (200, *range(500, 531), 560, 570)}

# An error can misroute or lose a call, or breaks a rule. A warning may be intended.
RULES: dict[str, tuple[Severity, str]] = {
    "number_clash": ("error", "Number used twice"),
    "amni_clash": ("error", "AMNIs clash"),
    "no_anchor": ("error", "No anchor MSC"),
    "no_relay": ("error", "No relay MSC"),
    "emergency_priority": ("error", "Emergency group at a lower priority"),
    "shared_without_9": ("error", "Shared area does not start with 9"),
    "wrong_amni": ("error", "Second digit is not the anchor's AMNI"),
    "reserved": ("error", "Number is reserved"),
    "amni_missing": ("warning", "No AMNI"),
    "national_with_9": ("warning", "National area starts with 9"),
    "no_border": ("warning", "Networks do not border"),
    "ordinary_at_emergency": ("warning", "Ordinary group at emergency priority"),
    "no_cells": ("warning", "No cells"),
}


@dataclass(frozen=True, slots=True)
class Finding:
    code: str  # a key of RULES
    message: str
    number: str = ""  # the area's; empty for a finding about networks
    area: int | None = None  # None also for an area that is not stored yet

    @property
    def severity(self) -> Severity:
        return RULES[self.code][0]

    @property
    def title(self) -> str:
        return RULES[self.code][1]

    def __str__(self) -> str:
        return f"Area {self.number}: {self.message}" if self.number else self.message


def check_plan(areas: Sequence[AreaSpec], directory: Directory) -> list[Finding]:
    """Returns the findings, errors first. It takes two queries, and time linear in the areas."""
    bordering, reserved = amni_rivals.borders(), reserved_numbers()
    sharing = {side.network for area in areas if area.international for side in area.sides}
    findings = list(_amnis(amni_rivals.partners(bordering, areas), sharing, directory))
    uses = Counter((side.network, area.number) for area in areas for side in area.sides)
    for area in areas:
        rules = _shared if area.international else _national
        found = [
            *_any_area(area, directory, uses),
            *rules(area, directory, bordering),
            *_reservations(area, directory, reserved),
        ]
        findings += (Finding(code, text, area.number, area.id) for code, text in found)
    by_rule = defaultdict(list)
    for finding in findings:
        by_rule[finding.code].append(finding)
    return [finding for code in RULES for finding in by_rule[code]]


def _amnis(
    partners: amni_rivals.Graph, sharing: set[int], directory: Directory
) -> Iterator[Finding]:
    """A distant network's missing AMNI is not our concern, unless it is in one of our areas."""
    networks = directory.networks
    near = sharing.union(*({pk} | partners[pk] for pk, row in networks.items() if row.ours))
    for pk, rivals in sorted(amni_rivals.rivals(partners).items()):
        if pk not in networks or not rivals:
            continue
        network = networks[pk]
        if network.amni is None:
            if pk in near:
                text = f"{network} has no AMNI, so no number can be allocated with it as anchor."
                yield Finding("amni_missing", text)
            continue
        for other in sorted(rivals & networks.keys()):
            if other > pk and networks[other].amni == network.amni:
                hosts = (partners[pk] & partners[other] & networks.keys()) or {pk}
                where = "their shared areas" if other in partners[pk] else networks[min(hosts)]
                yield Finding(
                    "amni_clash",
                    f"{network} and {networks[other]} both have AMNI {network.amni}, so both could "
                    f"bring one number 9{network.amni}YYY into {where}. Change one of the two.",
                )


_Found = Iterator[tuple[str, str]]


def _any_area(area: AreaSpec, directory: Directory, uses: Counter[tuple[int, str]]) -> _Found:
    for side in area.sides:
        network = directory.networks[side.network]
        if uses[side.network, area.number] > 1:
            yield "number_clash", f"{network} has another area with this number."
        if not side.cells:
            yield "no_cells", f"It has no cells in {network}, so no train there hears its calls."
    for group in area.group_ids:
        if group in RAILWAY_EMERGENCY_GROUPS and area.priority != 0:  # SRS 10.2.1
            text = (
                f"Group {group} is the {RAILWAY_EMERGENCY_GROUPS[group]} call, "
                "which needs priority 0. "
                f"At priority {area.priority} it cannot pre-empt every other call."
            )
            yield "emergency_priority", text
        elif group in _ORDINARY_GROUPS and area.priority == 0:
            text = (
                f"Group {group} is no emergency call, but the area has one priority, 0, for all "
                "its groups. Tell the switch engineers this group's own (EIRENE SRS 10.2.1)."
            )
            yield "ordinary_at_emergency", text


def _national(area: AreaSpec, directory: Directory, bordering: amni_rivals.Graph) -> _Found:
    if area.number.startswith("9") and area.sides:
        text = (
            f"It lies in {directory.networks[area.sides[0].network]} alone, but a first digit 9 "
            "marks a shared area. Allocation here passes over it; a neighbour's may not. "
            "Renumber it, or ask the neighbours to reserve it."
        )
        yield "national_with_9", text


def _shared(area: AreaSpec, directory: Directory, bordering: amni_rivals.Graph) -> _Found:
    networks = directory.networks
    if not area.number.startswith("9"):
        text = "Several networks share it, so it needs a number 9XYYY. This is a national number."
        yield "shared_without_9", text
    if not amni_rivals.connected({side.network for side in area.sides}, bordering):
        names = ", ".join(networks[side.network].name for side in area.sides)
        text = f"Its networks ({names}) are not joined by borders. Check them and their neighbours."
        yield "no_border", text
    if area.anchor is None:
        yield "no_anchor", "No MSC is its anchor. It needs exactly one (EIRENE SRS 13.2.4)."
        return
    home = networks[directory.mscs[area.anchor].network_id]
    if area.number.startswith("9") and home.amni is not None and area.number[1] != str(home.amni):
        text = (
            f"Its anchor is in {home}, whose AMNI is {home.amni}, so its number should start "
            f"with 9{home.amni}. A network with AMNI {area.number[1]} could allocate it again."
        )
        yield "wrong_amni", text
    for side in area.sides:
        if side.network != home.pk and not side.relays:
            text = f"No MSC of {networks[side.network]} relays it, so calls stop at that border."
            yield "no_relay", text


def _reservations(area: AreaSpec, directory: Directory, reserved: Reserved) -> _Found:
    """A network may use its own reservation, for an area that it anchors or has alone."""
    if not area.international or area.anchor is None:
        return
    for side in area.sides:
        kept = reserved.get(side.network, {}).get(area.number)
        if kept and side.network != directory.mscs[area.anchor].network_id:
            network = directory.networks[side.network]
            yield "reserved", f"{network} has reserved {kept}, and may use this number itself."
