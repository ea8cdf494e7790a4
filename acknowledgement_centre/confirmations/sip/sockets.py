"""Opens the listening sockets."""

import socket
from contextlib import suppress

RECEIVE_BUFFER = 16 * 2**20  # holds the burst after a large call while a commit is written
_SO_RCVBUFFORCE = 33  # Linux; passes net.core.rmem_max for a process that may


def bind(address: tuple[str, int]) -> tuple[socket.socket, socket.socket]:
    """A UDP and a TCP socket. `::` takes IPv4 as well."""
    family, _, _, _, resolved = min(socket.getaddrinfo(*address, type=socket.SOCK_STREAM))
    both = resolved[0] == "::"
    tcp = socket.create_server(resolved, family=family, backlog=1024, dualstack_ipv6=both)
    udp = socket.socket(family, socket.SOCK_DGRAM)
    try:
        if both:
            udp.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 0)
        for option in (socket.SO_RCVBUF, _SO_RCVBUFFORCE):
            with suppress(OSError):
                udp.setsockopt(socket.SOL_SOCKET, option, RECEIVE_BUFFER)
        udp.bind(resolved)
    except OSError:
        tcp.close()
        udp.close()
        raise
    udp.setblocking(False)
    return udp, tcp


def plain_host(host: str) -> str:
    """Gives an IPv4 address its usual form. A socket for both families shows it in IPv6 form."""
    return host.removeprefix("::ffff:") if "." in host else host.partition("%")[0]
