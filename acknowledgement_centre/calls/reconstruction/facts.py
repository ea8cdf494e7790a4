"""What was recorded about a call and its radios, as plain values. No Django."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, NamedTuple, Self

from acknowledgement_centre.calls.correlation import tolerances
from sectors.trains.motion import Report

if TYPE_CHECKING:
    from acknowledgement_centre.calls.reconstruction.whereabouts import Whereabouts

_TIMER = timedelta(seconds=tolerances.TIMER_ERROR)
_TRANSIT = timedelta(seconds=tolerances.SPREAD)
_UNHEARD_START = timedelta(minutes=2)  # so far back a start with no lower bound is looked for


class Moment(NamedTuple):
    """An event time. Both bounds are None when the radio's timers cannot be trusted, and
    `earliest` alone when nothing shows how long before its first listener a call began."""

    at: datetime
    earliest: datetime | None
    latest: datetime | None
    reported: bool = False  # by the switch; otherwise worked back from an arrival

    @classmethod
    def of(cls, at: datetime, *, reported: bool = False, trusted: bool = True) -> Self:
        if reported:
            return cls(at, at, at, reported=True)
        # Transit only ever adds, so the event lies before its estimate.
        return cls(at, at - _TRANSIT, at + _TIMER) if trusted else cls(at, None, None)

    @property
    def first(self) -> datetime:
        return self.earliest or self.at

    @property
    def last(self) -> datetime:
        return self.latest or self.at


class Account(NamedTuple):
    """A confirmation. The fields are those of its row."""

    id: int
    msisdn: str
    role: str
    t_dur: int
    cause: int
    fnr: str
    erec_sect_id: list[int] | None
    erec_join: bool | None
    latitude: float | None
    longitude: float | None
    received_at: datetime
    started_at: datetime
    ended_at: datetime
    doubts: list[str]
    origin: str
    gc_ref: str = ""
    placement_doubtful: bool = False

    @property
    def declined(self) -> bool:
        return self.role == "receiver" and self.erec_join is False

    @property
    def heard(self) -> bool:
        """No time in the call, with no eREC element that we can read, is a radio staying out."""
        unread = self.role == "receiver" and self.t_dur == 0 and self.erec_join is None
        return not (self.declined or unread)


class Position(NamedTuple):
    at: datetime
    received_at: datetime
    lat: float | None
    lon: float | None
    cell_id: int | None
    cell: str  # its label; empty if none is known
    cell_reported: bool  # otherwise it is the likeliest for the coordinates
    track: str
    sectors: tuple[int, ...]  # what it meant in the plan of its time
    ambiguous: bool
    inside: bool | None  # in one of the area's cells; None if those are not known
    accuracy: int | None = None
    speed: int | None = None
    balise: str = ""
    lac: int | None = None
    ci: int | None = None

    @property
    def report(self) -> Report:
        place = self.lat, self.lon, self.accuracy, self.speed, self.track, self.balise
        return Report(self.at.timestamp(), *place, self.lac, self.ci)


class SectorUpdate(NamedTuple):
    """A sector update that was sent, or tried."""

    at: datetime
    sectors: tuple[int, ...]
    state: str
    valid_until: datetime | None

    @property
    def failed(self) -> bool:
        return self.state in ("failed", "queued")


class Period(NamedTuple):
    """A functional number that was held or, with no number, a registration for eREC."""

    number: str
    since: datetime
    until: datetime | None
    ending: str
    shunting: bool

    def holds(self, at: datetime) -> bool:
        return self.since <= at and (self.until is None or at < self.until)

    def overlaps(self, first: datetime, last: datetime) -> bool:
        return self.since <= last and (self.until is None or self.until > first)

    @property
    def at_border(self) -> bool:
        return self.ending == "Left at a border"


class OnAir(NamedTuple):
    """What a radio's cell was broadcasting, as its BSC confirmed it."""

    at: datetime
    cell: str
    sectors: tuple[int, ...]


@dataclass(slots=True)
class Radio:
    """Each list is in order of time."""

    msisdn: str
    accounts: list[Account] = field(default_factory=list)
    positions: list[Position] = field(default_factory=list)
    tellings: list[SectorUpdate] = field(default_factory=list)
    periods: list[Period] = field(default_factory=list)
    broadcasts: list[OnAir] = field(default_factory=list)  # only if it stayed out
    elsewhere: list[Account] = field(default_factory=list)  # its confirmations of other calls
    whereabouts: "Whereabouts | None" = field(default=None, compare=False)  # of its train

    def told(self, at: datetime) -> tuple[int, ...] | None:
        """The list last sent to it, unless Tsi had run out or it had left the service."""
        sent = [t for t in self.tellings if t.at <= at and not t.failed]
        if not sent or not any(p.holds(at) for p in self.periods if not p.number):
            return None
        last = sent[-1]
        return None if last.valid_until and at > last.valid_until else last.sectors

    def position_at(self, at: datetime) -> Position | None:
        return next((p for p in reversed(self.positions) if p.at <= at), None)


@dataclass(frozen=True, slots=True)
class Window:
    """When the call ran. A running call's `end` is now."""

    start: Moment
    end: Moment
    running: bool = False

    @property
    def trusted(self) -> bool:
        return self.start.latest is not None and self.end.earliest is not None

    @property
    def first(self) -> datetime:
        """From when a train may have been in the call."""
        if self.start.earliest is None and self.start.latest:
            return self.start.at - _UNHEARD_START
        return self.start.first

    @property
    def last(self) -> datetime:
        return self.end.last
