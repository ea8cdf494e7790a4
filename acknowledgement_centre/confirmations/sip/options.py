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
    nack_1_status: int = 500  # a proxy can fail over on it, and passes its headers on

    @classmethod
    def from_settings(cls) -> Self:
        try:
            peers = tuple(ip_network(peer, strict=False) for peer in settings.AC_SIP_PEERS)
        except ValueError as error:
            raise ImproperlyConfigured(
                f"AC_SIP_PEERS must list addresses or networks, such as 192.0.2.0/24: {error}."
            ) from None
        status, nack_1_status = _status("AC_SIP_STATUS"), _status("AC_SIP_NACK1_STATUS")
        if status == 503:  # RFC 3261, 16.7, step 6
            raise ImproperlyConfigured(
                "AC_SIP_STATUS must not be 503: a proxy turns that into 500 and drops the ACK. "
                "Use 480."
            )
        if nack_1_status == 200 and status != 200:
            raise ImproperlyConfigured("AC_SIP_NACK1_STATUS may be 200 only if AC_SIP_STATUS is.")
        return cls(settings.AC_SIP_ADDRESS, peers, status, nack_1_status)

    def allows(self, host: str) -> bool:
        address = ip_address(host)
        return any(address in network for network in self.peers)


def _status(name: str) -> int:
    status = getattr(settings, name).strip()
    if status not in map(str, (200, *range(400, 700))):
        raise ImproperlyConfigured(f"{name} must be 200, or 400 to 699; got {status!r}.")
    return int(status)
