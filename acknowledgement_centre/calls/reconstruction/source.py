"""Everything that a reconstruction reads. The database is one source, and a bundle is another."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple, Protocol

from acknowledgement_centre.calls.models import Call
from acknowledgement_centre.calls.reconstruction.facts import Account, Period, Window
from acknowledgement_centre.calls.reconstruction.scene import Scene
from numbering.wire import Names
from sectors.trains.search import Stored

RECENT = timedelta(minutes=30)  # a radio keeps the role of a number that it gave up so lately
ELSEWHERE = timedelta(hours=6)  # around a call, in which a radio's other confirmations are read
RESTART = timedelta(minutes=30)  # in which a radio that lost power may be back


class Asked(NamedTuple):
    """A radio or a number, during one of the calls that are being reconstructed."""

    n: int  # the place of the call among them
    key: str
    first: datetime
    last: datetime


class Source(Protocol):
    def names(self) -> Names: ...

    def scenes(self, calls: Sequence[Call]) -> list[Scene]: ...

    def assumptions(self, moments: Sequence[datetime]) -> list[str]:
        """For each moment, what a planner has assumed of it in words, or an empty text."""

    def holds_any(self) -> tuple[bool, bool]:
        """Whether there may be positions, and whether there may be registrations."""

    def accounts(self, calls: Collection[int]) -> Iterable[tuple[int, Account]]:
        """The confirmations of these calls, each after its call, by their end and then id."""

    def unanswered_earlier(self, call: Call, account: Account) -> bool:
        """Whether its radio left unconfirmed a call here that ended within `RESTART` before this
        one. It is false once an analyst has corrected the confirmation."""

    def other_accounts(
        self, call: Call, window: Window, msisdns: Collection[str], endings: Collection[str]
    ) -> Iterable[Account]:
        """What these radios, or numbers with these endings, confirmed of other calls at the time,
        or in doubt in this area. The order is by end and then id."""

    def reported_caller(self, call: Call) -> tuple[str, str] | None:
        """The MSISDN and the functional number in the switch's first report that has either."""

    def subjects_near(self, call: Call, scene: Scene, window: Window) -> set[str]:
        """Whatever was located where it could have come near the area."""

    def positions(self, subjects: Collection[str], window: Window) -> Mapping[str, list[Stored]]:
        """As `sectors.trains.search.positions_around` gives them."""

    def periods(self, radios: Sequence[Asked]) -> Iterable[tuple[int, str, Period]]:
        """What each radio held then or within `RECENT` before, oldest first."""

    def holders(self, stems: Sequence[Asked]) -> Iterable[tuple[int, str]]:
        """The radios that held a national number which is the stem and a function."""

    def updates(
        self, radios: Sequence[Asked]
    ) -> Iterable[tuple[int, str, datetime, str, str, str]]:
        """The time, sectors, state and text of each radio's updates, oldest first: the last before
        the call, the last that was sent before it, and those during it."""

    def broadcasts(self, cells: Collection[int], at: datetime) -> Mapping[int, str | None]:
        """For each cell, the digits that its BSC had confirmed, if that is known."""
