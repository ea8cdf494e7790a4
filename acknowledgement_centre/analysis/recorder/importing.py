"""The import of a train-borne recorder's entries."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import Any
from unicodedata import normalize

from django import forms

from acknowledgement_centre.analysis.imports import columns, tables
from acknowledgement_centre.analysis.imports.confirmations import delivered_by
from acknowledgement_centre.analysis.recorder import assembly, entries
from acknowledgement_centre.analysis.recorder.entries import Recorded, same
from acknowledgement_centre.confirmations import intake
from acknowledgement_centre.confirmations.models import Kind, Transport
from tabular import Column, values
from tabular.importing.importer import Importer, Source
from tabular.importing.preview import Difference, Entry, Preview

_ANSWERS = {"ACK": 0x00, "NACK1": 0x01, "NACK2": 0x80}  # FIS 6, entry 3
_OCTET = values.identifier(255, base=10)
_SHOWN = ("msisdn", "gc_ref", "fnr", "pl_call", "t_dur", "cause", "ack", "n_ack")
_TIMES = ("time", "timestamp", "date time", "date", "started_at", "start", "start time", "recorded")


def _answer(value: Any) -> int:
    word = "".join(filter(str.isalnum, normalize("NFKC", values.text(value)))).upper()
    try:
        return _ANSWERS[word] if word in _ANSWERS else int(_OCTET(value))
    except ValueError:
        wanted = "ACK, NACK-1, NACK-2, or an octet such as 128 or 0x80"
        raise ValueError(f'"{str(value)[:40]}" is not {wanted}.') from None


COLUMNS = [
    Column(
        "recorded_at",
        aliases=_TIMES,
        required=True,
        help="By the recorder's clock: when the call started, or when the entry was written.",
        example="2026-03-01 14:01:16+01:00",
    ),
    Column(
        "entry",
        values.choice({f"{word}{n}": n for word in ("", "#", "Entry ") for n in entries.ENTRIES}),
        ("entry no", "entry number", "entry type"),
        help="1, 2 or 3, if each entry has a row of its own.",
    ),
    columns.MSISDN,
    *columns.T_DUR,
    *columns.CALL,
    Column(
        "ack",
        _answer,
        ("ACK/CAUSE", "answer", "final answer", "acknowledge", "acknowledgement"),
        help="The final answer: ACK, NACK-1, NACK-2, or its octet.",
        example="ACK",
    ),
    Column("n_ack", values.integer(0, 65_535), ("attempts",), False, "Attempts needed.", "1"),
    columns.REMARK,
]


class RecorderOptions(tables.EvidenceOptions):
    origin = forms.CharField(
        required=False, max_length=80, help_text="Which recorder this is, such as its engine."
    )
    msisdn = forms.CharField(
        label="MSISDN",
        required=False,
        max_length=30,
        help_text="The radio's number, if the file does not give it.",
    )
    field_order = ["zone", "msisdn", "origin"]

    def clean_msisdn(self) -> str:
        try:
            return columns.MSISDN.parse(given) if (given := self.cleaned_data["msisdn"]) else ""
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


def _preview(source: Source, options: Mapping[str, Any]) -> Preview:
    reading = tables.read(source, COLUMNS, options, "recorded_at")
    table = reading.table
    calls = [] if table.problems else assembly.calls(reading, options.get("msisdn") or "")
    headings = ("Started", *(entries.LABELS[name] for name in _SHOWN))
    arrivals: list[intake.Arrival] = []
    preview = Preview(headings, refused=table.problems, notes=table.notes)
    preview.payload = source.filename, arrivals
    if table.problems or not calls:
        return preview
    times = [row.values["recorded_at"] for row in table.rows]
    first, last, margin = min(times), max(times), timedelta(seconds=2)
    nearby = entries.messages().filter(received_at__range=(first - margin, last + margin))
    index = entries.Index(entries.stored(nearby))
    origin = options.get("origin") or "Train-borne recorder"
    for call in calls:
        versions = index.versions(call)
        shown = (str(call.fields.get(name, "")) for name in _SHOWN)
        entry = Entry(call.sources[0], (f"{call.started_at:%Y-%m-%d %H:%M:%S} UTC", *shown))
        if any(not _news(call, version) for version in versions):
            preview.unchanged.append(entry)
            continue
        if versions:
            preview.changed.append(entry._replace(differences=_news(call, versions[-1])))
        else:
            preview.added.append(entry)
        index.add(call)
        extent = {"recorded_at": call.started_at.isoformat(), "covers": [str(first), str(last)]}
        raw = reading.evidence(call.fields | extent, call.sources)
        head = call.started_at, Transport.FILE, "", call.fields.get("msisdn", "")
        arrivals.append(intake.Arrival(*head, None, raw, "", "", Kind.RECORDER, origin))
    if preview.changed:
        preview.notes.append("A changed call is stored beside its earlier version, which stays.")
    return preview


def _news(call: Recorded, version: Recorded) -> tuple[Difference, ...]:
    return tuple(
        Difference(entries.LABELS[name], str(version.fields.get(name, "")), str(value))
        for name, value in call.fields.items()
        if not same(value, version.fields.get(name))
    )


def _apply(preview: Preview, actor: str) -> Sequence[str]:
    filename, arrivals = preview.payload
    intake.store(arrival._replace(peer=delivered_by(actor, filename)) for arrival in arrivals)
    return []


RECORDER = Importer(
    name="recorder",
    title="Import a train's recorder",
    columns=COLUMNS,
    preview=_preview,
    apply=_apply,
    options=RecorderOptions,
    lead="What the radio told the train-borne recorder, to compare with what the centre received.",
)
