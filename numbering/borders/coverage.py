"""How far two networks must overlap at a border: the DNCA of UIC O-8300. Pure.

Each direction needs its procedures finished by the operational limit, so each network must
reach that far into the other's side. The two directions' limits are taken to be one point.
"""

from dataclasses import dataclass

MAX_SPEED = 500  # km/h, the most that GSM-R is specified for
MAX_SAFE_CONNECTION = 600  # seconds


@dataclass(frozen=True, slots=True)
class Step:
    name: str
    seconds: int


@dataclass(frozen=True, slots=True)
class Need:
    service: str  # "voice", "etcs" or "handover"
    label: str
    clause: str
    steps: tuple[Step, ...]
    speed: int  # km/h

    @property
    def seconds(self) -> int:
        """The seconds that one direction needs."""
        return sum(step.seconds for step in self.steps)

    @property
    def metres(self) -> int:
        """The metres that one direction needs, rounded up to be safe."""
        return -(-self.seconds * self.speed * 1000 // 3600)

    @property
    def total_metres(self) -> int:
        return 2 * self.metres  # footnote 5: the overlap covers both directions' zones


def voice(speed: int, margin: bool = False) -> Need:
    steps = [Step("Network reselection", 20), Step("Registering functional numbers", 30)]
    if margin:
        steps.append(Step("Safety margin", 10))  # footnote 6
    return Need("voice", "Voice", "2.2", tuple(steps), speed)


def etcs(speed: int, second_registration: bool = False, safe_connection: int = 0) -> Need:
    steps = [Step("Network registration", 40)]
    if second_registration:
        steps.append(Step("Second registration", 40))
    steps += [Step("Call set-up", 10), Step("Call set-up retry", 10)]
    if safe_connection:
        steps.append(Step("Safe connection", safe_connection))
    return Need("etcs", "ETCS", "3.2", tuple(steps), speed)


def handover(speed: int) -> Need:
    """The chapter is for information only, and marks its 6 s as still to be confirmed."""
    steps = (Step("Handover", 6), Step("Second attempt", 6))
    return Need("handover", "ETCS with handover", "6.8", steps, speed)


def needs(
    speed: int,
    voice_margin: bool = False,
    second_registration: bool = False,
    safe_connection: int = 0,
) -> list[Need]:
    return [
        voice(speed, voice_margin),
        etcs(speed, second_registration, safe_connection),
        handover(speed),
    ]
