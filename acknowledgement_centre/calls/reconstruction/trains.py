"""A judged train, and its radios. No Django."""

from datetime import datetime
from typing import NamedTuple

from acknowledgement_centre.calls.reconstruction import evidence_lines
from acknowledgement_centre.calls.reconstruction.confirmed_radios import Verdict
from acknowledgement_centre.calls.reconstruction.evidence_lines import Evidence
from acknowledgement_centre.calls.reconstruction.facts import Moment, Position, Radio
from acknowledgement_centre.calls.reconstruction.presence import Presence
from acknowledgement_centre.calls.reconstruction.tally import Standing


class Train(NamedTuple):
    """One radio: that of a train, of a shunter, or of whoever else confirmed. A train with no
    known radio has an entry too."""

    msisdn: str  # empty if none is known
    name: str
    number: str  # functional
    shunter: bool
    presence: Presence
    expected: bool  # it leads a train that was in the area, and of the call's kind
    near_edge: bool  # just outside the area
    outside: bool  # it confirmed from outside the area
    other_kind: bool  # in the area, but the call was not for its kind
    verdict: Verdict
    reason: str
    left_by: str  # "hand", "radio" or "power"; else empty
    joined_at: Moment | None
    left_at: Moment | None  # the end of its part in the call
    declined_at: Moment | None
    facts: Radio
    train_number: str = ""
    driver: bool = True
    leads: bool = False  # its verdict decides how its train stands
    should_have_stopped: bool = False  # yet it stayed out
    overdue: bool = False
    ring: str = ""  # the number that reaches it
    approaching: bool = False  # while the call runs
    distance: float | None = None  # metres from the caller, or else from the area
    key: str = ""  # the same for all radios of a train

    @property
    def confirmed(self) -> bool:
        return bool(self.facts.accounts)

    @property
    def initiator(self) -> bool:
        return any(account.role == "initiator" for account in self.facts.accounts)

    @property
    def confirmation_ids(self) -> list[int]:
        return [account.id for account in self.facts.accounts]

    @property
    def arrived_at(self) -> datetime | None:
        return min((account.received_at for account in self.facts.accounts), default=None)

    @property
    def origins(self) -> list[str]:
        """Who received its confirmations, where it was not this centre."""
        return sorted({account.origin for account in self.facts.accounts} - {""})

    @property
    def positions(self) -> list[Position]:
        return self.facts.positions

    @property
    def evidence(self) -> list[Evidence]:
        return evidence_lines.of(self.facts)


class Consist(NamedTuple):
    """One train with all its radios; in a shunting call, one shunter."""

    name: str
    train_number: str
    standing: Standing
    lead: Train
    radios: list[Train]  # the lead first
    named_as_caller: bool = False  # by the switch

    @property
    def initiator(self) -> bool:
        return self.named_as_caller or any(radio.initiator for radio in self.radios)
