"""The import of confirmations, from a table or a capture."""

from collections.abc import Mapping, Sequence
from typing import Any

from acknowledgement_centre.analysis.imports import duplicates, from_capture, from_table
from acknowledgement_centre.analysis.imports.duplicates import Record
from acknowledgement_centre.analysis.imports.tables import EvidenceOptions
from acknowledgement_centre.analysis.imports.wire.pcap import is_capture
from acknowledgement_centre.confirmations import intake
from tabular import Refused, archives
from tabular.importing.importer import TABLES, Importer, Source
from tabular.importing.preview import Entry, Preview

UNNAMED = "Imported"  # an empty origin would claim that we received it ourselves
_HEADINGS = ("Received", "MSISDN", "Reference", "Functional number", "Says", "Origin")


def _preview(source: Source, options: Mapping[str, Any]) -> Preview:
    preview, origin = Preview(_HEADINGS), options.get("origin") or UNNAMED
    data = archives.gunzip(source.data) if source.data.startswith(archives.GZIP) else source.data
    try:
        if is_capture(data):
            records = from_capture.records(data, origin, preview.notes)
        else:
            records = from_table.records(source, options, origin, preview.notes)
    except Refused as refusal:
        preview.refused = refusal.problems
        return preview
    leeway = duplicates.CLOCKS_DIFFER
    times = [record.arrival.received_at for record in records]
    if times and not any(at.second or at.microsecond for at in times):
        leeway += 60
        preview.notes.append(
            "Every time is a whole minute. If a spreadsheet dropped the seconds, "
            "one call may show as several: import the original instead."
        )
    held = duplicates.held(records, leeway=leeway)
    for index, record in enumerate(records):
        (preview.unchanged if index in held else preview.added).append(_entry(record))
    preview.payload = source.filename, [r for i, r in enumerate(records) if i not in held]
    if unreadable := sum(record.report is None for record in records):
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
    lead="From a neighbour, another centre or a capture of SIP. Nothing is added twice.",
    formats=f"{TABLES}; pcap or pcapng",
)
