"""`python -m benchmarks.idle_sip` answers every INVITE with ACK, and neither reads nor stores."""

import socket

_STATUS = b"SIP/2.0 480 Temporarily Unavailable"

if __name__ == "__main__":
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as link:
        link.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**22)
        link.bind(("127.0.0.1", 0))
        print(link.getsockname()[1], flush=True)
        while True:
            request, peer = link.recvfrom(4096)
            if request.startswith(b"INVITE"):
                echoed = request[request.index(b"\r\n") : request.index(b"Contact:")]
                link.sendto(_STATUS + echoed + b"User-to-User: 000200\r\n\r\n", peer)
