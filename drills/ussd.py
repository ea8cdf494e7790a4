"""A train that registers by USSD through osmo-hlr."""

from contextlib import suppress
from itertools import count

from drills.outcome import Failed, expect
from drills.radios import Radios
from drills.site import Site
from harness.hlr import Msc, text_of
from sectors.node.wire import facility

_CELL = """
    SELECT lac, ci, min(identity) FROM plan_cell c
    JOIN plan_sector_cells m ON m.cell_id = c.id JOIN plan_sector s ON s.id = m.sector_id
    GROUP BY lac, ci HAVING count(*) = 1 LIMIT 1"""
_trains = count(10_000)


def kill(site: Site, radios: Radios) -> str:
    register(site)
    site.centre.kill("gsup")
    register(site)
    site.hlr.kill()
    site.hlr.start()
    register(site)
    return "killed gsup and osmo-hlr; after each, a train registered and got its sector"


def register(site: Site) -> None:
    """A new train, once the centre answers again. It must be sent the sector of its cell."""
    train = next(_trains)
    imsi, number = f"2042100000{train}", f"0312{train}01"
    site.hlr.subscribe(imsi, f"318400{train}")

    def answered() -> bool:
        with suppress(TimeoutError), Msc(site.hlr, imsi) as msc:
            return bool(text_of(msc.dial(imsi, f"*#214*{number}***#"))[:2].isdigit())
        return False

    expect("the centre to answer USSD", answered)
    ((lac, ci, sector),) = site.centre.sql(_CELL)
    try:
        with Msc(site.hlr, imsi) as msc:
            msc.attach(imsi)
            answer = text_of(msc.dial(imsi, f"**214*{number}***EREC{lac:04X},{ci:04X},,,,,,,#"))
            if not answer.startswith("01 EREC"):
                raise Failed(f"a registration got {answer!r}")
            update = facility.decode_invoke(msc.receive().component).text or ""
    except TimeoutError:
        raise Failed("a train that registered got no answer, or no sectors") from None
    if not update.startswith(f"##214*EREC{sector}00000000,"):
        raise Failed(f"a train in sector {sector} was sent {update!r}")
