"""Verifies the grounds of a bundle whose manifest and messages have been verified."""

import json
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import IO, Any
from zoneinfo import ZoneInfo

from django.core.exceptions import ImproperlyConfigured
from rest_framework.exceptions import ValidationError
from shapely.errors import ShapelyError

from acknowledgement_centre.analysis.recomputation import findings, report_text
from acknowledgement_centre.analysis.recomputation.grounds import Grounds
from acknowledgement_centre.analysis.recomputation.judging import recompute
from acknowledgement_centre.calls.reconstruction import Reconstruction
from acknowledgement_centre.evidence.bundle import checking, layout
from acknowledgement_centre.evidence.wire import proofs, record
from acknowledgement_centre.evidence.wire.seal import MALFORMED, EvidenceError

_NONSENSE = (
    *(*MALFORMED, LookupError, ArithmeticError, OSError, re.error),
    *(ImproperlyConfigured, ValidationError, ShapelyError),
)


@dataclass(frozen=True, slots=True)
class Recomputed:
    rules: int  # by which the bundle was made
    proven: list[proofs.Proven]  # the rows, and then the positions of each call
    calls: list[Reconstruction]  # by this verifier's rules
    unconfirmed: str = ""  # with other rules, why this verifier's do not bear the report out


def verify(file: IO[bytes], verified: checking.Verified, trusted: Collection[str]) -> Recomputed:
    """Raises EvidenceError if a proof fails, or if the same rules give other findings."""

    def read(name: str) -> bytes:
        return checking.read(file, verified, name)

    try:
        stated = _parsed(read(layout.GROUNDS))
        if type(rules := stated["rules"]) is not int:
            raise TypeError("the version of the rules is not a number")
        lines = read(layout.PROOFS).splitlines()
        proven = [proofs.check(_parsed(line), trusted) for line in lines]
    except _NONSENSE as error:
        raise _malformed(error) from None
    try:
        try:
            grounds = Grounds.from_plain(stated)
            calls = recompute(grounds, _messages(read(layout.MESSAGES)), proven)
            found = [findings.of(call) for call in calls]
            _compare(_parsed(read(layout.FINDINGS)), found)
            _require_one_report(grounds.report, verified.attachments)
            report_text.check(read(grounds.report), found, ZoneInfo(grounds.time_zone))
        except _NONSENSE as error:
            raise _malformed(error) from None
    except EvidenceError as error:
        if rules == findings.RULES:
            raise
        return Recomputed(rules, proven, [], str(error))
    return Recomputed(rules, proven, calls)


def _compare(stated: Any, found: Sequence[findings.Findings]) -> None:
    if not isinstance(stated, list):
        raise TypeError("the findings are not a list")
    if difference := findings.difference(stated, found):
        raise EvidenceError(f"The findings differ. {difference}")


def _require_one_report(report: str, attachments: Sequence[str]) -> None:
    """A reader would take any attachment for the report that was checked."""
    if list(attachments) != [report]:
        raise EvidenceError(f"The report {report!r:.200} must be the bundle's only attachment.")


def _messages(lines: bytes) -> Iterator[dict[str, Any]]:
    return (record.from_json(json.loads(line)["message"]) for line in lines.splitlines())


def _parsed(document: bytes) -> Any:
    if document.count(b",") + document.count(b"[") > layout.MAX_VALUES:  # it would fill the memory
        raise EvidenceError("The grounds are larger than those of any bundle.")
    return json.loads(document)


def _malformed(error: Exception) -> EvidenceError:
    return EvidenceError(f"The grounds of the bundle are malformed: {error!r:.200}.")
