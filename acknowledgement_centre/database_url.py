"""Turns DATABASE_URL, which may name a primary and its standbys, into Django's settings."""

import re
from typing import Any
from urllib.parse import unquote, urlsplit

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

from ac_core.db.backend import lookout

_URL = re.compile(r"((?i:postgres(?:ql)?)://(?:[^/?]*@)?)([^/?]*)(.*)", re.DOTALL)

# A machine that vanishes closes no connection. We give up on it after about 10 s, and then look
# for the new primary.
_OUR_END = {
    "keepalives_idle": 4,
    "keepalives_interval": 2,
    "keepalives_count": 3,
    "tcp_user_timeout": 10_000,
}


def parse(url: str, connect_timeout: int = 3) -> dict[str, Any]:
    """What the URL says wins over our defaults. An error never repeats it: it holds a password."""
    try:
        database = _read(url)
    except ValueError:
        raise ImproperlyConfigured(
            "DATABASE_URL must be a URL such as postgresql://host:port/database."
        ) from None
    ours = {"connect_timeout": connect_timeout, "fallback_application_name": lookout.NAME}
    options = ours | _OUR_END | database.get("OPTIONS", {})
    if "," in (database["HOST"] or str(options.get("host", ""))):
        options.setdefault("target_session_attrs", "read-write")
    return database | {"ENGINE": "ac_core.db.backend", "OPTIONS": options}


def _read(url: str) -> dict[str, Any]:
    if not (found := _URL.fullmatch(url.strip())):
        raise ValueError
    start, hosts, rest = found.groups()
    servers = [urlsplit(f"//{host}") for host in hosts.split(",")]
    if any(server.port == 0 for server in servers):
        raise ValueError
    return {
        **dj_database_url.parse(start + rest, conn_max_age=None, conn_health_checks=True),
        "HOST": ",".join(unquote(server.hostname or "") for server in servers),
        "PORT": ",".join(str(server.port or "") for server in servers),
    }
