"""What `verify_bundle` tells its reader of the verdicts."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime

from acknowledgement_centre.analysis.recomputation import findings
from acknowledgement_centre.analysis.recomputation.verification import Recomputed
from acknowledgement_centre.calls.reconstruction import Reconstruction
from acknowledgement_centre.evidence.wire.proofs import Proven, Row

NO_GROUNDS = "No verdict was recomputed: this bundle's format holds only messages and attachments."
_LIMITS = (
    "The proofs cannot show that no message, registration, correction, area or plan is missing, "
    "nor a train that was reported only elsewhere or earlier."
)


def lines(result: Recomputed) -> Iterator[str]:
    if result.rules != findings.RULES:
        yield (
            "The verdicts were NOT recomputed by the same rules. The bundle was made with rules "
            f"{result.rules}, and this verifier has rules {findings.RULES}. Its proofs hold."
        )
    if result.unconfirmed:
        return
    yield (
        f"Recomputed {len(result.calls):,} call(s) from the sealed records with rules "
        f"{findings.RULES}. The findings and the report's text agree."
    )
    for found, located in zip(result.calls, result.proven[1:], strict=True):
        yield from map(_printable, _call(found, located))
    held: list[Iterable[Row]] = [rows.values() for rows in result.proven[0].rows.values()]
    held += [rows for proven in result.proven for rows in proven.positions.values()]
    if late := sum(row.found for rows in held for row in rows):
        yield f"{late:,} of these records were stored before sealing began, and sealed only then."
    yield _LIMITS


def _call(found: Reconstruction, located: Proven) -> Iterator[str]:
    yield f"Call {found.call.id}, {_when(found.window.start.at)}: {found.summary}."
    for train in found.trains:
        radio = f" (MSISDN {train.msisdn})" if train.msisdn else ""
        yield f"  {train.name}{radio}: {train.verdict.label}. {train.reason}"
    if found.scene.labels:
        yield (
            "  No train or radio that was reported at the area in the call's time is left out, "
            f"among the positions sealed by {_when(located.complete_at)}."
        )
        if located.complete_at < found.window.end.at:
            yield "  That is before the call ended, so the proof says nothing of later positions."
    for since, until in sorted(set(located.removed)):
        yield f"  Retention has removed positions of {_when(since)} to {_when(until)}, unjudged."


def _when(at: datetime) -> str:
    return f"{at.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC"


def _printable(text: str) -> str:
    """A name from a feed must not send control codes to a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
