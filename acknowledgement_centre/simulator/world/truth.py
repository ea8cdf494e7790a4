"""What really happened in a call, whatever reached the centre."""

from dataclasses import dataclass, field

from acknowledgement_centre.simulator.mobile import Mode
from sectors.plan.content import CallArea


@dataclass(slots=True)
class Part:
    """A radio that was in the call's area at some time during the call.

    Mode and sectors are those of its last decision, or of its arrival if it made none.
    """

    entered_at: float
    mode: Mode
    held: tuple[int, ...]  # its active identities
    actual: tuple[int, ...]  # those of the ground that it stood on
    heard_at: float | None = None  # None: it had no radio, or was in another call
    joined_at: float | None = None
    left_at: float | None = None  # only if before the call's end
    cause: int = 0

    @property
    def joined(self) -> bool:
        return self.joined_at is not None

    @property
    def declined(self) -> bool:
        return self.heard_at is not None and not self.joined


@dataclass(slots=True, eq=False)
class Call:
    area: CallArea
    group: str
    identity: int  # 0 selects every radio
    initiator: str
    start: float
    end: float
    parts: dict[str, Part] = field(default_factory=dict)  # by MSISDN
    present: set[str] = field(default_factory=set)  # in the call at this moment

    @property
    def gc_ref(self) -> str:
        return self.area.number + self.group

    @property
    def joined(self) -> set[str]:
        return {msisdn for msisdn, part in self.parts.items() if part.joined}

    @property
    def declined(self) -> set[str]:
        return {msisdn for msisdn, part in self.parts.items() if part.declined}
