"""What `up --demo` arranges between the centre and its simulated gateway."""

import secrets
import socket
from collections.abc import Iterator
from contextlib import contextmanager

from django.utils import timezone

from acknowledgement_centre.accounts.models import Token
from acknowledgement_centre.accounts.roles import Role

_TOKEN_NAME = "Simulated gateway"


@contextmanager
def gateway_variables() -> Iterator[dict[str, str]]:
    """Settings for the simulated gateway, new at each start.

    They replace the operator's, so that the demo sends nothing to a real radio.
    """
    Token.objects.filter(name=_TOKEN_NAME, revoked_at=None).update(revoked_at=timezone.now())
    # Bound but not listening: the gateway can listen here, and the port is given to nobody else.
    with socket.socket() as reserved:
        reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, True)
        reserved.bind(("127.0.0.1", 0))
        yield {
            "AC_USSD_WEBHOOK_URL": f"http://127.0.0.1:{reserved.getsockname()[1]}/",
            "AC_USSD_WEBHOOK_SECRET": secrets.token_hex(32),
            "AC_DEMO_GATEWAY_TOKEN": Token.issue(_TOKEN_NAME, Role.GATEWAY),
        }
