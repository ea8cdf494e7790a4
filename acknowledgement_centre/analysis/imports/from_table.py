"""The confirmations in a table: another centre's, a neighbour's, or an export of our own."""

import re
from collections.abc import Mapping
from typing import Any

from acknowledgement_centre.analysis.imports import columns, tables
from acknowledgement_centre.analysis.imports.duplicates import Record, report_from, report_of
from acknowledgement_centre.confirmations.api.serializers import MAX_UUI_TEXT
from acknowledgement_centre.confirmations.intake import Arrival, judge
from acknowledgement_centre.confirmations.models import Transport
from acknowledgement_centre.confirmations.wire.uui import Answer
from numbering.models import Network
from tabular import Column, Refused, Row, values
from tabular.importing.importer import Source

CORE = ("role", "t_dur", "t_rel", "pl_call", "cause", "gc_ref")
DECODED = (*CORE, "fnr", *columns.EREC)
_ROLES = dict.fromkeys(("initiator", "originator", "sender", "caller", "3"), "initiator")
_ROLES |= dict.fromkeys(("receiver", "recipient", "listener", "2"), "receiver")  # 2, 3: the tags
_TIMES = ("received", "arrival", "arrival time", "arrived at", "time", "timestamp", "date time")
_MORE_TIMES = ("date and time", "date", "absolute time", "time received", "reception time")


def _octets(value: Any) -> bytes:
    if not isinstance(value, str) or re.fullmatch(r"[0-9][.,][0-9]+E\+[0-9]+", value):
        raise ValueError("The spreadsheet read this as a number. Format the column as text.")
    digits = re.sub(r"^(0[xX]|\\x|')|[\s:-]", "", values.text(value))
    if len(digits) > MAX_UUI_TEXT or not re.fullmatch(r"([0-9a-fA-F]{2})++", digits):
        raise ValueError(f'"{value[:40]}" is not whole octets in hex, such as 00020D.')
    return bytes.fromhex(digits)


def _origin(value: Any) -> str:
    if len(name := " ".join(values.text(value).split())) > 80:
        raise ValueError("An origin has at most 80 characters.")
    return name


COLUMNS = [
    Column(
        "received_at",
        aliases=(*_TIMES, *_MORE_TIMES),
        required=True,
        help="When the confirmation arrived. Without a zone, state one in the options.",
        example="2026-03-01 14:02:07+01:00",
    ),
    columns.MSISDN,
    Column(
        "uui",
        _octets,
        ("user-to-user", "UUS1", "UUIE", "UUI hex", "user-to-user information", "raw", "hex"),
        help="The user-to-user content in hex. Without it, role to gc_ref are needed.",
    ),
    Column("role", values.choice(_ROLES), ("tag",), False, "Initiator or receiver.", "receiver"),
    *columns.T_DUR,
    *columns.T_REL,
    *columns.CALL,
    Column("origin", _origin, ("received by",), help="The centre that received it."),
    Column("origin_mcc_mnc", help="Its network. A known one is shown under our name for it."),
    Column("latitude", str, help="Kept as evidence, but not shown."),
    Column("longitude", str, help="Kept as evidence, but not shown."),
    columns.REMARK,
]


def records(
    source: Source, options: Mapping[str, Any], origin: str, notes: list[str]
) -> list[Record]:
    """Raises `Refused`."""
    reading = tables.read(source, COLUMNS, options, "received_at")
    table = reading.table
    notes += table.notes
    present = {name.removesuffix("_s") for name in table.present}
    if "msisdn" not in present:
        raise Refused(table.problem(None, "msisdn", "This column is needed, even if it is blank."))
    if "uui" not in present and (missing := [name for name in CORE if name not in present]):
        raise Refused(table.problem(None, name, _needed(name)) for name in missing)
    for row in table.rows:
        if row.values["uui"] is None:
            for name in CORE:
                if row.values[name] is None:
                    reading.refuse(row.number, name, "A value is needed here, or else uui.")
    if table.problems:
        raise Refused(sorted(table.problems, key=lambda problem: problem.row or 0))
    names = dict(Network.objects.exclude(mcc_mnc="").values_list("mcc_mnc", "name"))
    if "uui" in present and present & set(CORE):
        notes.append("Where a row has uui, its decoded columns are only kept as evidence.")
    return [
        _record(
            reading, row, names.get(row.values["origin_mcc_mnc"]) or row.values["origin"] or origin
        )
        for row in table.rows
    ]


def _needed(name: str) -> str:
    message = "This column is needed, unless the table has uui."
    if name in ("t_dur", "t_rel"):
        return f"{message} Head it {name} for tenths of a second, or {name}_s for seconds."
    return message


def _record(reading: tables.Reading, row: Row, origin: str) -> Record:
    found = row.values
    at, msisdn, octets = found["received_at"], found["msisdn"] or "", found["uui"]
    fields = {"msisdn": msisdn, "received_at": at.isoformat()}
    if octets is None:
        fields |= {name: found[name] for name in DECODED}
        answer, fault = Answer.ACK, ""
    else:
        fields["uui"] = octets.hex().upper()
        answer, fault = judge(octets)
    raw = reading.evidence(fields, [row.number])
    report = report_from(fields) if octets is None else report_of(octets, raw, fault)
    arrival = Arrival(at, Transport.FILE, "", msisdn, octets, raw, answer, fault, origin=origin)
    return Record(row.number, arrival, report)
