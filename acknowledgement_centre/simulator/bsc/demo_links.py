"""Gives each BSC of the demo railway a link, and a peer at the other end of it."""

from collections.abc import Callable
from dataclasses import dataclass
from ipaddress import IPv4Address
from itertools import count

from django.db import transaction

from acknowledgement_centre.simulator.bsc.cells import Key
from acknowledgement_centre.simulator.bsc.osmocom import OsmoBsc
from acknowledgement_centre.simulator.bsc.simulated import SimulatedBsc
from acknowledgement_centre.simulator.railway.storing import ACTOR
from numbering import history
from numbering.models import Network
from sectors.broadcast.models import Link
from sectors.plan.models import Bsc

_NAMED = "Simulated BSC "
# Two instances can share these: each BSC dials its own centre, from any free port.
_FIRST_ADDRESS = IPv4Address("127.0.48.1")

Peer = SimulatedBsc | OsmoBsc


@dataclass(frozen=True, slots=True)
class _Wanted:
    name: str
    cells: tuple[Key, ...]
    network: str
    address: str
    port: int | None  # to listen on; None to dial
    period_format: str


@transaction.atomic
def add_links() -> None:
    """Adds a link for each of the demo's BSCs that has none.

    A planner's own links are left alone.
    """
    taken = set(Link.objects.values_list("address", flat=True))
    free = (address for n in count() if (address := str(_FIRST_ADDRESS + n)) not in taken)
    for bsc in Bsc.objects.filter(name__startswith=_NAMED, link=None).order_by("pk"):
        link = Link(controller=bsc, address=next(free), simulated=True)
        with history.changing(link, ACTOR):
            link.save()


class Fleet:
    def __init__(self, centre: tuple[str, int], real: bool, say: Callable[[str], None]) -> None:
        self._centre, self._real, self._say = centre, real, say
        self._peers: dict[_Wanted, Peer | None] = {}

    def tend(self) -> None:
        """Restarts a BSC that has died, or whose cells or link a planner has changed."""
        wanted = _wanted()
        for each, peer in list(self._peers.items()):
            if each not in wanted or (peer and not peer.running):
                del self._peers[each]
                if peer:
                    peer.stop()
        for each in wanted:
            if each not in self._peers:
                self._peers[each] = self._start(each)

    def on_air(self) -> dict[Key, list[str]]:
        """The demo's osmo-bsc processes have no transmitters, and so send nothing."""
        simulated = (peer for peer in self._peers.values() if isinstance(peer, SimulatedBsc))
        return {cell: lists for peer in simulated for cell, lists in peer.on_air().items()}

    def stop(self) -> None:
        for peer in filter(None, self._peers.values()):
            peer.stop()

    def _start(self, wanted: _Wanted) -> Peer | None:
        try:
            peer = self._peer(wanted).start()
        except (OSError, ValueError) as error:
            self._say(f"{wanted.name} cannot start on {wanted.address}: {error}")
            return None
        kind = "osmo-bsc" if self._real else "the simulator"
        where = f", console on {peer.home}:4242" if isinstance(peer, OsmoBsc) else ""
        self._say(f"{wanted.name} is played by {kind}: {len(wanted.cells)} cells{where}.")
        return peer

    def _peer(self, wanted: _Wanted) -> Peer:
        centre, port = (None, wanted.port) if wanted.port else (self._centre, 0)
        if self._real:
            return OsmoBsc(
                wanted.cells,
                address=wanted.address,
                centre=centre,
                port=port,
                network=wanted.network,
            )
        return SimulatedBsc(
            wanted.cells,
            address=wanted.address,
            centre=centre,
            port=port,
            network=wanted.network,
            period_format=wanted.period_format,
            redial=1,
        )


def _wanted() -> list[_Wanted]:
    network = Network.own().mcc_mnc or "001-01"  # ITU-T E.212: for tests
    links = Link.objects.filter(simulated=True, address__startswith="127.")
    return [
        _Wanted(
            link.controller.name,
            tuple(link.controller.cells.values_list("lac", "ci")),
            network,
            str(link.address),
            link.port if link.mode == Link.Mode.CLIENT else None,
            link.period_format,
        )
        for link in links.select_related("controller").order_by("pk")
    ]
