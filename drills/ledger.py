"""What the radios were told, against what the database holds. A radio is its MSISDN."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import count


def doubled(confirmations: Iterable[str]) -> set[str]:
    return {radio for radio, times in Counter(confirmations).items() if times > 1}


@dataclass
class Ledger:
    sent: set[str] = field(default_factory=set)
    acknowledged: set[str] = field(default_factory=set)
    _numbers: "count[int]" = field(default_factory=lambda: count(491_830_000_000))

    def new_radio(self) -> str:
        """Each radio confirms one call, however many attempts that takes."""
        msisdn = str(next(self._numbers))
        self.sent.add(msisdn)
        return msisdn

    def discrepancies(self, messages: Iterable[str], confirmations: Iterable[str]) -> list[str]:
        """A message may be stored without an ACK: the answer can be lost after the commit."""
        stored, counted = set(messages), Counter(confirmations)
        found = {
            "acknowledged but not stored": self.acknowledged - stored,
            "stored but not counted": stored - set(counted),
            "counted twice": doubled(counted.elements()),
            "never sent": (stored | set(counted)) - self.sent,
        }
        wrong = [f"{len(who)} {what}, such as {min(who)}" for what, who in found.items() if who]
        return wrong if self.acknowledged else [*wrong, "nothing was acknowledged"]
