"""The listener's settings, checked."""

from dataclasses import dataclass
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from typing import Self

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured


@dataclass(frozen=True, slots=True)
class Options:
    address: tuple[str, int]
    peers: tuple[IPv4Network | IPv6Network, ...]
    status: int

    @classmethod
    def from_settings(cls) -> Self:
        try:
            peers = tuple(ip_network(peer, strict=False) for peer in settings.AC_SIP_PEERS)
        except ValueError as error:
            raise ImproperlyConfigured(
                f"AC_SIP_PEERS must list addresses or networks, such as 192.0.2.0/24: {error}."
            ) from None
        status = settings.AC_SIP_STATUS.strip()
        if status not in map(str, (200, *range(400, 700))):
            raise ImproperlyConfigured(f"AC_SIP_STATUS must be 200, or 400 to 699; got {status!r}.")
        return cls(settings.AC_SIP_ADDRESS, peers, int(status))

    def allows(self, host: str) -> bool:
        address = ip_address(host)
        return any(address in network for network in self.peers)
