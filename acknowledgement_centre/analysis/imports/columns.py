"""The columns that tables of confirmations and of recorder entries share."""

import re
from collections.abc import Sequence
from typing import Any

from acknowledgement_centre.confirmations.wire.uui import T_DUR_MAX, T_REL_MAX
from tabular import Column, values

_DIGITS = values.digits()
_SECONDS = ("s", "sec", "secs", "seconds", "in s", "in seconds")
_TENTHS = ("tenths", "0.1 s", "1/10 s", "1/10 sec", "ds", "100 ms", "tenths of a second")


def number(most: int) -> Any:
    """Digits, perhaps written as a telephone number is."""

    def parse(value: Any) -> str:
        if isinstance(value, str) and re.fullmatch(r"'?(tel:)?\+?[0-9(][0-9 ()-]*", value):
            if "(0)" in value:
                raise ValueError(f'"{value}" may or may not include its (0). Write digits only.')
            value = re.sub(r"\D", "", value) or value
        found: str = _DIGITS(value)
        if len(found) > most:
            raise ValueError(f'"{found}" has {len(found)} digits, and {most} is the most.')
        return found

    return parse


def _sectors(value: Any) -> list[int]:
    words = values.text(value)
    if re.fullmatch(r"(?=.{9}$)[1-9]*0*|0", words):  # UIC O-3152, 2.6.2
        digits = list(words.rstrip("0"))
    elif re.fullmatch(r"\[?([1-9]([ ,;|]+[1-9])*)?\]?", words):
        digits = re.findall(r"[1-9]", words)
    else:
        digits = ["", ""]
    if len(set(digits)) < len(digits):
        raise ValueError(f'"{words[:40]}" is not a list of sectors, such as 1 2 or 120000000.')
    return list(map(int, digits))


def _timer(name: str, most: int, words: Sequence[str], help: str, example: str) -> list[Column]:
    """A heading such as "Duration" names no unit, so it is neither of the two."""
    tenths, seconds = (
        [f"{word} ({unit})" for unit in units for word in (name, *words)]
        for units in (_TENTHS, _SECONDS)
    )
    return [
        Column(name, values.integer(0, most), tenths, False, f"{help}, in 0.1 s.", example),
        Column(f"{name}_s", values.decimal(0, most / 10), seconds, help="Or the same in seconds."),
    ]


MSISDN = Column(
    "msisdn",
    number(15),
    ("calling number", "caller", "CLI", "CLIP", "A number", "MSISDN (CLIP)", "subscriber", "radio"),
    help="The radio's number.",
    example="31840012345",
)
T_DUR = _timer("t_dur", T_DUR_MAX, ("duration", "call duration"), "Time in the call", "423")
T_REL = _timer(
    "t_rel", T_REL_MAX, ("since end", "since release", "delay"), "From its end to sending", "87"
)
CALL = [
    Column(
        "pl_call",
        values.integer(0, 255),
        ("priority", "priority level", "call priority", "prio", "PL"),
        help="The priority as sent: 5 is eMLPP level 0.",
        example="5",
    ),
    Column(
        "cause",
        values.identifier(255, base=10),
        ("release cause", "termination cause", "cause value", "cause code", "end cause"),
        help="Why the call ended, in decimal or with 0x.",
        example="0",
    ),
    Column(
        "gc_ref",
        number(8),
        ("group call reference", "group call ref", "GCR", "GR_REF", "call reference", "reference"),
        help="The area and the group, in eight digits.",
        example="00120299",
    ),
    Column(
        "fnr",
        values.digits(),
        ("functional number", "FN", "functional no", "functional identity"),
        help="The functional number.",
        example="21234501",
    ),
    Column("erec_sect_id", _sectors, ("sectors", "eREC sectors", "sector ID"), help="Such as 1 2."),
    Column("erec_u_meth", values.integer(0, 7), ("update method",), help="0 to 7."),
    Column("erec_v_stat", values.integer(0, 3), ("validation status",), help="0 to 3."),
    Column("erec_join", values.boolean, ("joined", "join", "eREC joined"), help="Yes or no."),
]
REMARK = Column("remark", str, ("remarks", "comment", "note", "notes"), help="Kept as evidence.")
EREC = ("erec_sect_id", "erec_u_meth", "erec_v_stat", "erec_join")
