from typing import Any

import uvicorn
from django.conf import settings
from django.core.management.base import BaseCommand


class Command(BaseCommand):
    help = "Serves the pages, the API and the live board on AC_HTTP_ADDRESS."

    def handle(self, *args: Any, **options: Any) -> None:
        host, port = settings.AC_HTTP_ADDRESS
        uvicorn.run(
            "acknowledgement_centre.asgi:application",
            host=host,
            port=port,
            lifespan="off",
            log_config=None,
            access_log=False,
            server_header=False,
            timeout_graceful_shutdown=3,
            ws_max_size=2**16,
            ws_per_message_deflate=False,
        )
