"""The root certificates under which an authority is trusted."""

from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path

from cryptography import x509
from django.conf import settings

from acknowledgement_centre.evidence.chain import keys
from acknowledgement_centre.evidence.wire.seal import EvidenceError

FLAG = "--timestamp-roots"


def add_flag(parser: ArgumentParser) -> None:
    parser.add_argument(
        FLAG,
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="the root certificates of the time-stamping authority, in PEM",
    )


def read(files: Sequence[Path]) -> list[x509.Certificate]:
    roots = []
    for path in files:
        try:
            roots += x509.load_pem_x509_certificates(keys.read_small(path))
        except (ValueError, x509.InvalidVersion):
            raise EvidenceError(f"{path} holds no certificate in PEM.") from None
    return roots


def configured() -> list[x509.Certificate]:
    name = settings.AC_TIMESTAMP_ROOTS_FILE
    return read([Path(name)] if name else [])
