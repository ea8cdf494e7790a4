import resource
from contextlib import suppress
from typing import Any

import uvicorn
from django.conf import settings
from django.core.management.base import BaseCommand

from ac_core.processes import memory
from acknowledgement_centre.launcher import node


class Command(BaseCommand):
    help = "Serves the pages, the API and the live board on AC_HTTP_ADDRESS."

    def handle(self, *args: Any, **options: Any) -> None:
        node.require("AC_SECRET_KEY", "REDIS_URL")
        host, port = settings.AC_HTTP_ADDRESS
        _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        with suppress(ValueError, OSError):  # the usual 1,024 are too few for a socket a board
            resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
        memory.settle()
        uvicorn.run(
            "acknowledgement_centre.asgi:application",
            host=host,
            port=port,
            lifespan="off",
            log_config=None,
            access_log=False,
            server_header=False,
            proxy_headers=settings.AC_BEHIND_PROXY,
            forwarded_allow_ips=settings.AC_TRUSTED_PROXIES,
            timeout_graceful_shutdown=3,
            ws_max_size=2**16,
            ws_per_message_deflate=False,
        )
