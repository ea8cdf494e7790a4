"""What we know of one cell on one BSC. Times are seconds since the epoch."""

from typing import Any, NamedTuple

from sectors.broadcast.wire.page import UPDATES

EVERY_UPDATE = tuple(range(UPDATES))


class Page(NamedTuple):
    digits: str
    period: int


class Held(NamedTuple):
    """One of our pages on a BSC. CBSP cannot read content back, so one we found has no `page`."""

    update: int
    page: Page | None = None
    since: float = 0


class CellState(NamedTuple):
    held: tuple[Held, ...] = ()  # those whose update number is in `doubted` may be absent
    doubted: tuple[int, ...] = EVERY_UPDATE
    last: int = UPDATES - 1  # the update number that radios may have heard last
    wanted: Page | None = None

    replaceable: bool = True  # False after a refused replace
    fitted: int | None = None  # the period last accepted
    making_do_until: float = 0  # with that period, as the wanted one found no room

    failures: int = 0
    retry_at: float = 0
    cause: int | None = None
    unanswered: bool = False
    outage: int | None = None  # the cause in a FAILURE indication

    sent: int | None = None
    audited_at: float | None = None
    silent: bool = False

    @property
    def certain(self) -> Held | None:
        """The cell's page, if it is beyond doubt and the only one."""
        return self.held[0] if len(self.held) == 1 and not self.doubted else None

    def to_json(self) -> dict[str, Any]:
        usual = self._field_defaults
        return {name: value for name, value in self._asdict().items() if value != usual[name]}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "CellState":
        shaped: dict[str, Any] = {
            "held": tuple(Held(u, _page(page), at) for u, page, at in stored.get("held", ())),
            "doubted": tuple(stored.get("doubted", EVERY_UPDATE)),
            "wanted": _page(stored.get("wanted")),
        }
        return cls(**stored | shaped)


class Step(NamedTuple):
    """A request. Cells with equal steps share one message."""

    verb: str  # ASK, WRITE or KILL
    update: int
    replaces: int | None = None
    digits: str = ""
    period: int = 0


class StepResult(NamedTuple):
    result: str  # DONE, REFUSED or LOST
    cause: int | None = None  # a lost request has one if an ERROR INDICATION came instead
    sent: int | None = None


ASK, WRITE, KILL = "ask", "write", "kill"
DONE, REFUSED, LOST = "done", "refused", "lost"


def _page(stored: list[Any] | None) -> Page | None:
    return Page(*stored) if stored else None
