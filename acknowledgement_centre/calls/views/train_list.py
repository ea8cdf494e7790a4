"""The trains of a call, in the order and the words of its page."""

from dataclasses import dataclass

from acknowledgement_centre.calls.alarms import train_entries
from acknowledgement_centre.calls.reconstruction import Consist, Reconstruction, Standing, Train

_UNWARNED = {Standing.NO_CONFIRMATION, Standing.STAYED_OUT}
_OPEN = {*_UNWARNED, Standing.CANNOT_TELL}
_SETTLED = {Standing.WARNED, Standing.SPARED}


@dataclass(frozen=True, slots=True)
class Line:
    """A train with its radios, or a radio that is on no train."""

    name: str
    lead: Train
    radios: list[Train]
    label: str
    warning: bool
    quiet: bool = False  # there is nothing to explain
    distance: str = ""

    @property
    def fragment(self) -> str:
        return train_entries.fragment(self.lead)


def lines(found: Reconstruction) -> list[Line]:
    """Orders the trains: nearest first while the call runs, and afterwards those that need
    attention first.
    """
    near = {id(consist.lead) for consist in found.nearby}
    aboard = {id(radio) for consist in found.consists for radio in consist.radios}
    listed = [_nearby(consist) for consist in found.nearby]
    ranked = sorted(found.consists, key=lambda consist: consist.standing not in _OPEN)
    rest = [_judged(consist) for consist in ranked if id(consist.lead) not in near]
    rest += [
        Line(radio.name, radio, [radio], _remark(radio), warning=True)
        for radio in found.trains
        if id(radio) not in aboard and _remark(radio)
    ]
    return listed + sorted(rest, key=lambda line: line.quiet)


def _nearby(consist: Consist) -> Line:
    lead, distance = consist.lead, train_entries.distance(consist)
    if lead.confirmed:
        judged = _judged(consist)
        label, warning = judged.label, judged.warning
    else:
        label, warning = train_entries.whereabouts(lead), False
    quiet = consist.standing not in _OPEN and not warning
    return Line(consist.name, lead, consist.radios, label, warning, quiet, distance)


def _judged(consist: Consist) -> Line:
    lead, label, warning = consist.lead, consist.standing.label, consist.standing in _UNWARNED
    if lead.near_edge:
        label = "Just outside the area"
    elif consist.standing is Standing.WARNED and (remark := _remark(lead)):
        label, warning = f"{label} · {remark}", True
    quiet = consist.standing in _SETTLED and not any(map(_remark, consist.radios))
    return Line(consist.name, lead, consist.radios, label, warning, quiet)


def _remark(radio: Train) -> str:
    if radio.confirmed and radio.verdict.warning:
        return radio.verdict.label
    return "Confirmed from outside" if radio.outside else ""
