"""Every field of a confirmation, in words and as it was sent."""

from collections.abc import Mapping
from typing import NamedTuple

from acknowledgement_centre.calls import wording
from acknowledgement_centre.calls.models import Confirmation
from acknowledgement_centre.confirmations.erec_layout import erec_layout
from acknowledgement_centre.confirmations.wire import uui

_CAUSES = {
    uui.CAUSE_POWER_LOST: "power lost",
    uui.CAUSE_RADIO_LINK_LOST: "radio link lost",
    uui.CAUSE_LEFT_BY_USER: "left by the user",
}


class Field(NamedTuple):
    label: str
    value: str | None  # None: the radio did not report it
    sent: str = ""
    provisional: bool = False


def describe(confirmation: Confirmation, octets: bytes | memoryview | None) -> list[Field]:
    """`octets` are those of the first attempt; they hold what the confirmation's row does not."""
    c, report = confirmation, _decode(octets)
    undecoded = report.undecoded if report else ()
    return [
        Field("Role", c.role.capitalize()),
        Field("Functional number", c.fnr or None),
        Field("MSISDN", c.msisdn or None),
        Field("Group call reference", c.gc_ref),
        Field("Time in the call", _tenths(c.t_dur, uui.T_DUR_MAX), f"T_DUR {c.t_dur}"),
        Field("Wait before confirming", _tenths(c.t_rel, uui.T_REL_MAX), f"T_REL {c.t_rel}"),
        Field("Priority", wording.priority(c.pl_call), f"PL_CALL {c.pl_call}"),
        Field("Cause of the end", _cause(c.cause), f"CAUSE 0x{c.cause:02X}"),
        *_erec(c),
        _position(c, report),
        *(
            Field(f"Undecoded element {element.tag}", element.content.hex(" ").upper() or "Empty")
            for element in undecoded
        ),
    ]


def _decode(octets: bytes | memoryview | None) -> uui.Report | None:
    try:
        return uui.decode(bytes(octets), erec_layout()) if octets else None
    except uui.Unintelligible:
        return None


def _tenths(count: int, most: int) -> str:
    return f"{count / 10:,.1f} s" + (" or more" if count >= most else "")


def _cause(cause: int) -> str:
    words = [word for bit, word in _CAUSES.items() if cause & bit]
    if unknown := cause & ~sum(_CAUSES):
        words.append(f"unknown bits 0x{unknown:02X}")
    text = ", ".join(words) or "no error"
    return text[0].upper() + text[1:]


def _erec(c: Confirmation) -> list[Field]:
    layout = erec_layout()
    sectors = None if c.erec_sect_id is None else ", ".join(map(str, c.erec_sect_id)) or "None"
    decision = {None: None, True: "Joined", False: "Decided not to join"}[c.erec_join]
    values = {
        "eREC sectors": sectors,
        "eREC update method": _named(c.erec_u_meth, layout.method_names),
        "eREC validation": _named(c.erec_v_stat, layout.validation_names),
        "eREC decision": decision,
    }
    return [
        Field(label, value, provisional=c.erec_provisional and value is not None)
        for label, value in values.items()
    ]


def _named(value: int | None, names: Mapping[str, str]) -> str | None:
    return None if value is None else f"{names.get(str(value), 'Unnamed value')} ({value})"


def _position(c: Confirmation, report: uui.Report | None) -> Field:
    if c.latitude is None or c.longitude is None:
        return Field("Position", None)
    north, east = "N" if c.latitude >= 0 else "S", "E" if c.longitude >= 0 else "W"
    place = f"{abs(c.latitude):.5f}° {north}, {abs(c.longitude):.5f}° {east}"
    if not (fix := report and report.position):
        return Field("Position", place)
    motion = f"{fix.speed} km/h, heading {fix.heading}°, height {fix.height} m"
    age = f"fixed {fix.elapsed} s earlier"
    if fix.metres_run:
        age += f", {fix.metres_run:,g} m run since then"
    return Field("Position", place, f"{motion}; {age}")
