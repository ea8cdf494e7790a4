"""The deadlines of TCP connections, on real sockets and a clock that is put forward."""

import asyncio
import socket
from ipaddress import ip_network
from time import monotonic

import pytest
import uvloop

from acknowledgement_centre.confirmations.sip.options import Options
from acknowledgement_centre.confirmations.sip.switchboard import Switchboard
from acknowledgement_centre.confirmations.sip.tcp import IDLE_AFTER, SLOW_AFTER, Stream, Streams
from tests.confirmations.wire.samples import request


async def survives(data, seconds):
    streams = Streams(Switchboard(Options(("127.0.0.1", 0), (ip_network("127.0.0.1"),), 480)))
    with socket.create_server(("127.0.0.1", 0)) as server, socket.socket() as client:
        client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)
        client.connect(server.getsockname())
        accepted, _ = server.accept()
        accepted.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1)
        loop = asyncio.get_running_loop()
        _, stream = await loop.connect_accepted_socket(lambda: Stream(streams), accepted)
        stream.data_received(data)
        streams.tick(monotonic() + seconds)
        alive = stream in streams.open
        stream.abort()
        return alive


@pytest.mark.parametrize(
    ("data", "seconds", "alive"),
    [
        pytest.param(request("OPTIONS"), SLOW_AFTER + 1, True, id="quiet"),
        pytest.param(request("OPTIONS"), IDLE_AFTER + 1, False, id="idle"),
        pytest.param(request("OPTIONS")[:50], 0, True, id="writing"),
        pytest.param(request("OPTIONS")[:50], SLOW_AFTER + 1, False, id="stuck"),
        pytest.param(request("OPTIONS") * 2000, SLOW_AFTER + 1, False, id="not reading"),
    ],
)
def test_only_a_slow_or_long_idle_client_is_dropped(data, seconds, alive):
    assert uvloop.run(survives(data, seconds)) == alive
