"""Makes OpenSSL's SSL_CERT_FILE the one place that names private certificate authorities."""

import os
import ssl
from pathlib import Path
from urllib.parse import parse_qs

from django.core.exceptions import ImproperlyConfigured

from acknowledgement_centre import environment

_VARIABLE = "SSL_CERT_FILE"


def variables() -> dict[str, str]:
    """What a process needs in its environment, before it makes any connection."""
    if not (named := environment.text(_VARIABLE)):
        return {}
    found = {_VARIABLE: str(Path(named).absolute())}
    if _database_lacks_authorities():
        found["PGSSLROOTCERT"] = found[_VARIABLE]
    return found


def check() -> None:
    """OpenSSL passes over a file that it cannot use, and each connection would fail later."""
    if not (named := environment.text(_VARIABLE)):
        return
    try:
        ssl.create_default_context(cafile=named)
    except OSError as error:
        reason = "It holds none in PEM" if isinstance(error, ssl.SSLError) else error.strerror
        raise ImproperlyConfigured(
            f"Cannot read the certificates in {named} ({_VARIABLE}): {reason}."
        ) from None


def _database_lacks_authorities() -> bool:
    """libpq has a file of its own. Given one unasked, it would verify under `sslmode=require`."""
    query = parse_qs(environment.text("DATABASE_URL").partition("?")[2])
    mode = query.get("sslmode", [os.environ.get("PGSSLMODE", "")])[-1]
    own = os.path.expanduser("~/.postgresql/root.crt")  # noqa: PTH111 - an account may have no home
    return mode.startswith("verify") and not ("PGSSLROOTCERT" in os.environ or os.path.lexists(own))
