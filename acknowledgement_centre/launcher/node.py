"""What `up` provides by itself, for a node whose roles are started one by one."""

import secrets
from pathlib import Path

from django.conf import settings

from acknowledgement_centre import environment
from acknowledgement_centre.evidence.chain import keys
from acknowledgement_centre.evidence.wire.seal import EvidenceError
from acknowledgement_centre.launcher import authorities
from acknowledgement_centre.launcher.errors import CannotStart
from acknowledgement_centre.web import proxy


def require(*variables: str) -> None:
    if missing := [name for name in variables if not environment.text(name)]:
        raise CannotStart(f"Set {' and '.join(missing)}, the same on every node of this centre.")


def check_shared_settings() -> None:
    """Those that no process would stumble over before it is too late."""
    proxy.check_public_url(settings.AC_PUBLIC_URL)
    authorities.check()


def check_keys() -> None:
    try:
        keys.trusted()
    except EvidenceError as error:
        raise CannotStart(str(error)) from None


def generate_keys(folder: Path) -> dict[Path, bool]:
    """Each file, and whether it is new. A key that exists is never replaced."""
    secret, private = folder / "secret.env", folder / "seal_key.pem"
    public = folder / "seal_public_keys.pem"
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    new = {path: not path.exists() for path in (secret, private, public)}
    if new[secret]:
        keys.write_privately(secret, f"AC_SECRET_KEY={secrets.token_urlsafe(50)}\n".encode())
    if new[private]:
        keys.generate(private)
    keys.add_public_half(private, public)
    return new
