"""The import of confirmations, from a table or a capture."""

from collections.abc import Mapping, Sequence
from typing import Any

from acknowledgement_centre.analysis.imports import (
    capture_files,
    duplicates,
    from_capture,
    from_table,
)
from acknowledgement_centre.analysis.imports.duplicates import Record
from acknowledgement_centre.analysis.imports.tables import EvidenceOptions
from acknowledgement_centre.confirmations import intake
from acknowledgement_centre.confirmations.hep.arrivals import stored_signal
from acknowledgement_centre.confirmations.models import Kind
from acknowledgement_centre.confirmations.wire.uui import Answer
from tabular import Refused
from tabular.importing.importer import TABLES, Importer, Source
from tabular.importing.preview import Entry, Preview

UNNAMED = "Imported"  # an empty origin would claim that we received it ourselves
_HEADINGS = ("Received", "MSISDN", "Reference", "Functional number", "Says", "Origin")


def _preview(source: Source, options: Mapping[str, Any]) -> Preview:
    preview, origin = Preview(_HEADINGS), options.get("origin") or UNNAMED
    try:
        if captures := capture_files.unpacked(source.data, preview.notes):
            records = from_capture.records_of(captures, origin, preview.notes)
        else:
            records = from_table.records(source, options, origin, preview.notes)
    except Refused as refusal:
        preview.refused = refusal.problems
        return preview
    leeway = duplicates.CLOCKS_DIFFER
    times = [record.arrival.received_at for record in records]
    if times and not captures and not any(at.second or at.microsecond for at in times):
        leeway += 60
        preview.notes.append(
            "Every time is a whole minute. If a spreadsheet dropped the seconds, "
            "one call may show as several: import the original instead."
        )
    held = duplicates.held(records, leeway=leeway)
    for index, record in enumerate(records):
        (preview.unchanged if index in held else preview.added).append(_entry(record))
    preview.payload = source.filename, [r for i, r in enumerate(records) if i not in held]
    if unreadable := sum(bool(record.arrival.fault) for record in records):
        preview.notes.append(f"Kept as unreadable messages: {unreadable:,}.")
    return preview


def _entry(record: Record) -> Entry:
    row, arrival, report = record
    said = ("", "", f"unreadable: {arrival.fault}")
    if report:
        said = (
            report.gc_ref,
            report.fnr,
            f"{'initiator' if report.initiator else 'receiver'} for {report.t_dur / 10:.1f} s, "
            f"sent {report.t_rel / 10:.1f} s later, PL_CALL {report.pl_call}, cause {report.cause}",
        )
    elif arrival.kind == Kind.SIGNALLING:
        signal = stored_signal(arrival.raw)
        said = (signal.gc_ref, signal.fnr, f"dispatcher {signal.dispatcher}: {signal.step}")
    if arrival.answer and arrival.answer != (Answer.NACK_2 if arrival.fault else Answer.ACK):
        said = (*said[:2], f"{said[2]}; the radio got {arrival.answer}")
    at = arrival.received_at.isoformat(" ", "milliseconds").replace("+00:00", " UTC")
    return Entry(row, (at, arrival.msisdn, *said, arrival.origin))


def _apply(preview: Preview, actor: str) -> Sequence[str]:
    filename, records = preview.payload
    importer = delivered_by(actor, filename)
    intake.store(
        arrival._replace(peer=f"{importer}, packet {row} from {arrival.peer}")
        if arrival.peer
        else arrival._replace(peer=importer)
        for row, arrival, _ in records
    )
    return []


def delivered_by(actor: str, filename: str) -> str:
    return f"{actor}: {''.join(c if c.isprintable() else '?' for c in filename)}"


CONFIRMATIONS = Importer(
    name="confirmations",
    title="Import confirmations",
    columns=from_table.COLUMNS,
    preview=_preview,
    apply=_apply,
    options=EvidenceOptions,
    lead="From a neighbour, another centre or a network capture. Nothing is added twice.",
    formats=f"{TABLES}; pcap or pcapng, also in gzip or zip",
)
