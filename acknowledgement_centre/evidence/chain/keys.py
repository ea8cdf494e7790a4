"""The key that signs, and the keys that are trusted. Both come from files, never the database."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization as pem
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from django.conf import settings

from acknowledgement_centre.evidence.chain.atomic_files import replacing
from acknowledgement_centre.evidence.wire.seal import EvidenceError

_LARGEST_FILE = 1 << 20
_PUBLIC_KEY = re.compile(rb"-----BEGIN PUBLIC KEY-----[^-]+-----END PUBLIC KEY-----")


def signing_key() -> Ed25519PrivateKey:
    if not settings.AC_SEAL_KEY_FILE:
        raise EvidenceError("There is no key to seal with. Name its file in AC_SEAL_KEY_FILE.")
    return _private_key(Path(settings.AC_SEAL_KEY_FILE))


def public_half(key: Ed25519PrivateKey) -> str:
    return key.public_key().public_bytes_raw().hex()


def trusted(files: Iterable[Path] = ()) -> list[str]:
    """The keys in `files` alone; without files, the configured ones."""
    found = [key for path in files for key in _public_keys(path)]
    if not found:
        if settings.AC_SEAL_PUBLIC_KEYS_FILE:
            found += _public_keys(Path(settings.AC_SEAL_PUBLIC_KEYS_FILE))
            found += _restored()
        if settings.AC_SEAL_KEY_FILE:
            found.append(public_half(signing_key()))
    if not found:
        raise EvidenceError("No key is trusted. Give --public-key, or set AC_SEAL_KEY_FILE.")
    return list(dict.fromkeys(found))


def as_pem(keys: Iterable[str]) -> bytes:
    loaded = (Ed25519PublicKey.from_public_bytes(bytes.fromhex(key)) for key in keys)
    form = pem.PublicFormat.SubjectPublicKeyInfo
    return b"".join(key.public_bytes(pem.Encoding.PEM, form) for key in loaded)


def generate(path: Path) -> None:
    key, form = Ed25519PrivateKey.generate(), pem.PrivateFormat.PKCS8
    write_privately(path, key.private_bytes(pem.Encoding.PEM, form, pem.NoEncryption()))


def add_public_half(private: Path, public: Path) -> None:
    current = public_half(_private_key(private))
    if current not in (known := _public_keys(public) if public.exists() else []):
        write_privately(public, as_pem([*known, current]))


def add_restored(keys: Iterable[str]) -> Path:
    """Trusts a backup's keys where AC_SEAL_PUBLIC_KEYS_FILE is read-only. Returns their file."""
    if not (path := _restored_file()):
        raise EvidenceError("There is no place for restored keys. Set AC_LAST_SEAL_FILE.")
    write_privately(path, as_pem([*_restored(), *keys]))
    return path


def provide(store: Path) -> dict[str, str]:
    """The variables for a centre that `up` starts. It remembers every key it has signed with."""

    def named(variable: str, default: str) -> Path:
        return Path(os.environ.get(variable) or store / default).expanduser().absolute()

    private = named("AC_SEAL_KEY_FILE", "seal_key.pem")
    public = named("AC_SEAL_PUBLIC_KEYS_FILE", "seal_public_keys.pem")
    if not (os.environ.get("AC_SEAL_KEY_FILE") or private.exists()):
        generate(private)
    if os.environ.get("AC_SEAL_PUBLIC_KEYS_FILE"):
        _private_key(private)
        _public_keys(public)
    else:
        add_public_half(private, public)
    return {
        "AC_SEAL_KEY_FILE": str(private),
        "AC_SEAL_PUBLIC_KEYS_FILE": str(public),
        "AC_LAST_SEAL_FILE": str(named("AC_LAST_SEAL_FILE", "last_seal.json")),
    }


def read_small(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise EvidenceError(f"Cannot read {path}: {error.strerror}.") from None
    if len(content) > _LARGEST_FILE:
        raise EvidenceError(f"{path} is too large to be a key or a seal.")
    return content


def write_privately(path: Path, content: bytes) -> None:
    """The file appears whole, with the mode 0600."""
    try:
        with replacing(path, f".{path.name}.") as draft:
            draft.write(content)
    except OSError as error:
        raise EvidenceError(f"Cannot write {path}: {error.strerror}.") from None


def _restored_file() -> Path | None:
    """Beside the remembered seal, which is the one place that every node must be able to write."""
    last_seal = settings.AC_LAST_SEAL_FILE
    return Path(last_seal).with_name("restored_public_keys.pem") if last_seal else None


def _restored() -> list[str]:
    path = _restored_file()
    return _public_keys(path) if path and os.path.lexists(path) else []


def _private_key(path: Path) -> Ed25519PrivateKey:
    try:
        key = pem.load_pem_private_key(read_small(path), password=None)
    except (ValueError, TypeError, UnsupportedAlgorithm):
        key = None
    if not isinstance(key, Ed25519PrivateKey):
        raise EvidenceError(
            f"{path} (AC_SEAL_KEY_FILE) is not an Ed25519 private key in PEM without a password. "
            "`openssl genpkey -algorithm ed25519` makes one."
        )
    return key


def _public_keys(path: Path) -> list[str]:
    try:
        keys = [pem.load_pem_public_key(block) for block in _PUBLIC_KEY.findall(read_small(path))]
    except (ValueError, UnsupportedAlgorithm):
        keys = []
    ours = [key.public_bytes_raw().hex() for key in keys if isinstance(key, Ed25519PublicKey)]
    if not ours:
        raise EvidenceError(f"{path} holds no Ed25519 public key in PEM.")
    return ours
