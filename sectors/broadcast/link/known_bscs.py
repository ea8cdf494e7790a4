"""Which BSCs there are, and how each is reached."""

from ipaddress import IPv4Address, IPv6Address, ip_address
from typing import NamedTuple

from sectors.broadcast.models import Link
from sectors.plan.models import Bsc


class Terms(NamedTuple):
    """The settings of a BSC's link. Its connection is closed when any of them changes."""

    key: int
    dialled: bool
    address: str | None
    port: int
    period_format: str
    broadcasts: int


def load() -> dict[int, Terms]:
    found = {}
    for bsc in Bsc.objects.select_related("link"):
        link = getattr(bsc, "link", None) or Link()
        found[bsc.pk] = Terms(
            bsc.pk,
            link.mode == Link.Mode.CLIENT,
            link.address or None,
            link.port,
            link.period_format,
            link.broadcasts,
        )
    return found


def recognise(directory: dict[int, Terms], host: str) -> Terms | None:
    """Finds the BSC that may connect from this address.

    If there is only one BSC and it has no address, a caller from loopback is taken to be it.
    """
    caller = _plain(host)
    for terms in directory.values():
        if terms.dialled:
            continue
        if terms.address is None:
            if len(directory) == 1 and caller.is_loopback:
                return terms
        elif _plain(terms.address) == caller:
            return terms
    return None


def _plain(host: str) -> IPv4Address | IPv6Address:
    address = ip_address(host.partition("%")[0])
    return getattr(address, "ipv4_mapped", None) or address
