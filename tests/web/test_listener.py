import http.client
import json
import random
import socket
from contextlib import ExitStack, suppress

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from acknowledgement_centre.asgi import THREADS
from acknowledgement_centre.calls.board.sockets import websocket_urlpatterns
from harness.browser import log_in

URL = "/api/v1/confirmations/"
BODY = json.dumps({"msisdn": "3184001", "uui": "00020DC20100780000000500193224990500"}).encode()


def head(centre, length):
    return (
        f"POST {URL} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
        f"Authorization: Bearer {centre.token('gateway')}\r\nContent-Length: {length}\r\n\r\n"
    ).encode()


def dial(centre):
    host, port = centre.env["AC_HTTP_ADDRESS"].split(":")
    return socket.create_connection((host, int(port)), timeout=20)


def post_in_chunks(centre, chunks):
    link = http.client.HTTPConnection(centre.env["AC_HTTP_ADDRESS"], timeout=20)
    headers = {"Authorization": f"Bearer {centre.token('gateway')}"}
    link.request("POST", URL, iter(chunks), headers | {"Content-Type": "application/json"})
    with link.getresponse() as response:
        return response.status, json.load(response)


def test_a_chunked_body_is_read_whole(centre):
    assert post_in_chunks(centre, [BODY[:9], BODY[9:]]) == (200, {"ack": "ACK", "uui": "000200"})


def test_a_body_over_the_limit_is_refused_before_it_is_sent(centre):
    with dial(centre) as link:
        link.sendall(head(centre, 9 * 2**20))
        assert link.recv(4096).startswith(b"HTTP/1.1 413")


def test_a_chunked_body_is_held_to_the_limit_too(centre):
    status, answer = post_in_chunks(centre, [b" " * 2**20] * 8 + [BODY])
    assert (status, answer) == (413, {"detail": "The request is larger than 8 MiB."})


def test_clients_that_stall_in_mid_body_hold_up_no_other(centre):
    with ExitStack() as stack:
        for _ in range(3 * THREADS):
            stack.enter_context(dial(centre)).sendall(head(centre, 100) + b"{")
        assert post_in_chunks(centre, [BODY])[0] == 200


def test_random_and_truncated_bytes_neither_crash_nor_stall_the_listener(centre):
    chance, before = random.Random(8000), centre.pid("web")
    request = head(centre, len(BODY)) + BODY
    for _ in range(200):
        garbled = bytearray(request)
        for _ in range(chance.randint(1, 3)):
            garbled[chance.randrange(len(garbled))] = chance.randrange(256)
        sent = chance.choice([garbled, request[: chance.randrange(300)], chance.randbytes(200)])
        with dial(centre) as link, suppress(ConnectionError, TimeoutError):
            link.sendall(sent)
            if sent is garbled:
                link.settimeout(0.2)  # a garbled length leaves the server waiting, rightly
                assert not link.recv(4096).startswith(b"HTTP/1.1 5"), sent
    assert post_in_chunks(centre, [BODY])[0] == 200
    assert centre.pid("web") == before


def test_a_nul_in_the_address_is_refused(api_as):
    assert api_as("analyst").get(f"{URL}?msisdn=1%00").status_code == 400


def test_only_our_own_pages_may_open_a_socket(centre, page):
    log_in(page, centre, "dispatcher")
    cookies = "; ".join(f"{c['name']}={c['value']}" for c in page.context.cookies())
    url = f"ws://{centre.env['AC_HTTP_ADDRESS']}/{websocket_urlpatterns[0].pattern}?cursor=0"
    with connect(url, origin=centre.url, additional_headers={"Cookie": cookies}) as ours:
        assert ours.recv(20)
    with pytest.raises(InvalidStatus, match="403"):
        connect(url, origin="http://127.0.0.1:1", additional_headers={"Cookie": cookies})


def test_the_api_page_lists_the_routes_under_our_content_policy(centre, page):
    log_in(page, centre, "analyst")
    assert (
        "default-src 'self'"
        in page.goto(f"{centre.url}/api/docs/").headers["content-security-policy"]
    )
    # The page draws only the routes in view, and this one comes first.
    page.get_by_text("/api/v1/alarms/", exact=True).first.wait_for()
