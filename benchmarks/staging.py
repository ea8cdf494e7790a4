"""Puts a plan, positions and calls into an empty database, and asks for the verdicts."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from django.db import connection

from acknowledgement_centre.calls.call_events import arrivals_from
from acknowledgement_centre.calls.interpreter.batches import interpret_pending
from acknowledgement_centre.calls.models import Call, CallEvent
from acknowledgement_centre.calls.reconstruction import reconstruct
from acknowledgement_centre.confirmations.intake import store
from acknowledgement_centre.simulator import railway
from benchmarks.ground import Report, StagedCall
from sectors.node.models import Fix
from sectors.plan import publishing
from sectors.plan.content import Content
from sectors.plan.drafting import review
from sectors.plan.models import Publication

_LONG_AGO = datetime(2000, 1, 1, tzinfo=UTC)
_TRANSIT = timedelta(seconds=1)
_AFTERWARDS = timedelta(hours=1)  # by then every position that bears on a call has come


class Said(NamedTuple):
    """What the centre says of one train in one call."""

    presence: str = "unlisted"
    verdict: str = "unlisted"
    reason: str = ""

    @property
    def absent(self) -> bool:
        return self.presence in ("unlisted", "outside") or self.verdict == "not_called"

    @property
    def accused(self) -> bool:
        return self.verdict == "no_confirmation"

    def __str__(self) -> str:
        return f"{self.presence}, {self.verdict}: {self.reason}" if self.reason else self.verdict


def publish(content: Content) -> None:
    """The plan and its areas have been in force for years."""
    content = railway.install(content, _LONG_AGO)
    plan = publishing.freeze(content, review.check("bench", content), "bench", "Staged", _LONG_AGO)
    Publication.objects.create(
        plan=plan, effective_at=_LONG_AGO, created_at=_LONG_AGO, actor="bench"
    )


def store_positions(reports: Iterable[Report]) -> None:
    """Of trains that no radio is registered on."""
    table, blank = Fix._meta.db_table, ["msisdn", "balise", "method", "sectors", "why"]
    columns = ", ".join([*Report._fields, "received_at", *blank])
    with connection.cursor() as cursor:
        with cursor.copy(f"COPY {table} ({columns}) FROM STDIN") as stream:
            for report in reports:
                stream.write_row((*report, report.at + _TRANSIT, *[""] * len(blank)))
        cursor.execute("ANALYZE")


def report_calls(calls: Sequence[StagedCall]) -> None:
    """Stores the start and the end of each, as the switch would post them."""
    arrivals = []
    for number, call in enumerate(calls):
        named = {"gc_ref": f"{call.area}299", "switch_call_id": str(number), "pl_call": 5}
        for event, at in (("start", call.start), ("end", call.end)):
            body = named | {"event": event, "at": at.isoformat()}
            arrivals += arrivals_from(body, "bench", at + _TRANSIT)
    store(arrivals)


def call_ids() -> list[int]:
    """Of the reported calls that are interpreted, in the order in which they were given."""
    starts = CallEvent.objects.filter(event="start").values_list("switch_call_id", "call")
    return [call for _, call in sorted(starts, key=lambda start: int(start[0]))]


def verdicts(calls: Sequence[StagedCall]) -> Iterator[dict[str, Said]]:
    """Stages calls that nobody confirms. Gives, for each, what is said by train number."""
    report_calls(calls)
    while interpret_pending():
        pass
    ids = call_ids()
    if len(set(ids)) != len(calls):
        raise RuntimeError(f"Staged {len(calls)} calls; the centre made {len(set(ids))} of them.")
    stored = Call.objects.in_bulk(ids)
    for call, key in zip(calls, ids, strict=True):
        (found,) = reconstruct([stored[key]], call.end + _AFTERWARDS)
        yield {
            train.train_number: Said(str(train.presence), str(train.verdict), train.reason)
            for train in found.trains
        }
