"""The demo's emergency calls: who hears what, and where. All of it is invented. No I/O."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from random import Random

from acknowledgement_centre.confirmations.wire.erec import Erec
from acknowledgement_centre.confirmations.wire.position import Position
from acknowledgement_centre.confirmations.wire.uui import (
    CAUSE_LEFT_BY_USER,
    CAUSE_RADIO_LINK_LOST,
    Report,
)
from acknowledgement_centre.simulator.traffic import PL_EMERGENCY

TRAIN_EMERGENCY, SHUNTING_EMERGENCY = "299", "599"  # EIRENE SRS table 9-8
LONGEST = 80  # seconds
_INTERNATIONAL_CODE = "031"
_RADIOS_PER_AREA = 16
_REST = 5  # calls before an area has its next, so that two never overlap


@dataclass(frozen=True, slots=True)
class Area:
    number: str
    latitude: float
    longitude: float
    group: str = TRAIN_EMERGENCY


AREAS = (
    Area("10101", 52.379, 4.900),
    Area("10204", 52.089, 5.110),
    Area("10312", 51.925, 4.469),
    Area("10407", 51.443, 5.480),
    Area("10520", 52.505, 6.091),
    Area("10615", 52.153, 5.374),
    Area("10733", 51.595, 4.780),
    Area("91234", 51.927, 6.080),  # on a border: 9XYYY
    Area("20310", 51.838, 4.585, SHUNTING_EMERGENCY),
    Area("20422", 51.365, 6.172, SHUNTING_EMERGENCY),
)


@dataclass(frozen=True, slots=True)
class Part:
    """One radio's part in a call. The report's T_REL is as it stands when the call ends."""

    msisdn: str
    report: Report
    lost_answers: int = 0
    garbled: bool = False


def calls(random: Random) -> Iterator[list[Part]]:
    """Calls without end, the initiator first in each."""
    resting: deque[Area] = deque(maxlen=_REST)
    while True:
        area = random.choice([area for area in AREAS if area not in resting])
        resting.append(area)
        yield _call(random, area)


def _call(random: Random, area: Area) -> list[Part]:
    t_dur = random.randint(150, 10 * LONGEST - 10)
    count = random.randint(3, 5) if area.group == SHUNTING_EMERGENCY else random.randint(4, 12)
    radios = random.sample(range(_RADIOS_PER_AREA), count)
    sector = random.randint(1, 3)
    initiator, witness, *others = (_listener(random, area, n, t_dur, sector) for n in radios)
    pressed = replace(initiator.report, initiator=True, t_dur=t_dur, cause=CAUSE_LEFT_BY_USER)
    return [replace(initiator, report=pressed), witness, *(_mishap(random, p) for p in others)]


def _listener(random: Random, area: Area, radio: int, t_dur: int, sector: int) -> Part:
    serial = AREAS.index(area) * _RADIOS_PER_AREA + radio
    speed = 10 if area.group == SHUNTING_EMERGENCY else random.randrange(0, 150, 10)
    position = Position(
        latitude=area.latitude + random.uniform(-0.01, 0.01),
        longitude=area.longitude + random.uniform(-0.03, 0.03),
        height=random.randint(0, 20),
        speed=speed,
        heading=random.choice([80, 90, 100, 260, 270, 280]),
    )
    report = Report(
        initiator=False,
        t_dur=t_dur - random.randint(0, 6),
        t_rel=0,
        pl_call=PL_EMERGENCY,
        cause=0,
        gc_ref=area.number + area.group,
        fnr=_INTERNATIONAL_CODE + _functional_number(area, radio, serial),
        # Older radios know neither eREC nor their position.
        erec=Erec((sector,), random.choice([2, 3, 3]), 1, joined=True) if radio % 4 else None,
        position=position if radio % 3 else None,
    )
    return Part(f"3184{7100000 + 137 * serial}", report)


def _functional_number(area: Area, radio: int, serial: int) -> str:
    """EIRENE SRS tables 9-2, 9-3, 9-6, 9A-1 and 9A-2."""
    if area.group == SHUNTING_EMERGENCY:
        team, member = divmod(radio, 5)
        return f"6{area.number}5{member}{team + 1:02d}"
    if radio % 8 == 7:  # no train number is registered
        return f"3{84186000 + serial}01"
    return f"2{520 + 67 * serial:05d}01"


def _mishap(random: Random, part: Part) -> Part:
    report, luck = part.report, random.random()
    some = round(report.t_dur * random.uniform(0.25, 0.75))
    if luck < 0.14:
        cause = CAUSE_LEFT_BY_USER if luck < 0.08 else CAUSE_RADIO_LINK_LOST
        report = replace(report, t_dur=some, t_rel=report.t_dur - some, cause=cause)
    elif luck < 0.22:  # ran into the area while the call was on
        report = replace(report, t_dur=some)
    elif luck < 0.42 and report.erec:  # on a line that the call was not meant for
        elsewhere = replace(report.erec, sectors=(report.erec.sectors[0] + 1,), joined=False)
        report = replace(report, t_dur=0, t_rel=report.t_dur, erec=elsewhere)
    return replace(part, report=report, lost_answers=int(luck > 0.9), garbled=0.5 < luck < 0.512)
