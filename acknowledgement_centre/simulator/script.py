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
from acknowledgement_centre.simulator.scenes import SHUNTING_EMERGENCY, Scene, Stand, scenes
from acknowledgement_centre.simulator.traffic import PL_EMERGENCY

LONGEST = 80  # seconds
_INTERNATIONAL_CODE = "031"
_RADIOS_PER_AREA = 16
_REST = 5  # calls before an area has its next, so that two never overlap


@dataclass(frozen=True, slots=True)
class Part:
    """One radio's part in a call. The report's T_REL is as it stands when the call ends."""

    msisdn: str
    report: Report
    lost_answers: int = 0
    garbled: bool = False


def calls(random: Random) -> Iterator[list[Part]]:
    """Calls without end, the initiator first in each."""
    resting: deque[Scene] = deque(maxlen=_REST)
    while True:
        area = random.choice([area for area in scenes() if area.origins and area not in resting])
        resting.append(area)
        yield _call(random, area)


def uneventful(parts: list[Part]) -> list[Part]:
    """The same call, without the receivers that would raise an alarm."""
    return [part for part in parts if part.report.initiator or not part.report.cause]


def _call(random: Random, area: Scene) -> list[Part]:
    t_dur = random.randint(150, 10 * LONGEST - 10)
    count = random.randint(3, 5) if area.group == SHUNTING_EMERGENCY else random.randint(4, 12)
    radios = random.sample(range(_RADIOS_PER_AREA), count)
    origin = random.choice(area.origins)
    identity = origin.identities[0]
    endangered = [stand for stand in area.stands if identity in stand.identities]
    stands = [origin._replace(identities=(identity,)), random.choice(endangered)]
    stands += (random.choice(random.choice([endangered, area.stands])) for _ in radios[2:])
    initiator, witness, *others = (
        _listener(random, area, radio, t_dur, stand)
        for radio, stand in zip(radios, stands, strict=True)
    )
    pressed = replace(initiator.report, initiator=True, t_dur=t_dur, cause=CAUSE_LEFT_BY_USER)
    selected = identity if pressed.erec else None  # an older radio raises a plain REC
    others = [_mishap(random, part, selected) for part in others]
    return [replace(initiator, report=pressed), witness, *others]


def _listener(random: Random, area: Scene, radio: int, t_dur: int, stand: Stand) -> Part:
    serial = [scene.number for scene in scenes()].index(area.number) * _RADIOS_PER_AREA + radio
    spot, turned = stand.spot, random.choice([0, 180])
    position = Position(
        latitude=spot.lat,
        longitude=spot.lon,
        height=random.randint(10, 30),
        speed=10 if area.group == SHUNTING_EMERGENCY else random.randrange(0, spot.speed + 1, 10),
        heading=(round(spot.heading / 10) * 10 + turned) % 360,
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
        erec=Erec(stand.identities, random.choice([2, 3, 3]), 1, joined=True)
        if radio % 4
        else None,
        position=position if radio % 3 else None,
    )
    return Part(f"3184{7100000 + 137 * serial}", report)


def _functional_number(area: Scene, radio: int, serial: int) -> str:
    """EIRENE SRS tables 9-2, 9-3, 9-6, 9A-1 and 9A-2."""
    if area.group == SHUNTING_EMERGENCY:
        team, member = divmod(radio, 5)
        return f"6{area.number}5{member}{team + 1:02d}"
    if radio % 8 == 7:  # no train number is registered
        return f"3{84186000 + serial}01"
    return f"2{520 + 67 * serial:05d}01"


def _mishap(random: Random, part: Part, selected: int | None) -> Part:
    report, luck = part.report, random.random()
    some = round(report.t_dur * random.uniform(0.25, 0.75))
    if selected and report.erec and selected not in report.erec.sectors:
        declined = replace(report.erec, joined=False)
        report = replace(report, t_dur=0, t_rel=report.t_dur, erec=declined)
    elif luck < 0.14:
        cause = CAUSE_LEFT_BY_USER if luck < 0.08 else CAUSE_RADIO_LINK_LOST
        report = replace(report, t_dur=some, t_rel=report.t_dur - some, cause=cause)
    elif luck < 0.22:  # ran into the area while the call was on
        report = replace(report, t_dur=some)
    return replace(part, report=report, lost_answers=int(luck > 0.9), garbled=0.5 < luck < 0.512)
