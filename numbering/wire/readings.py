"""Every reading of some digits, the likeliest first, and what decides between them."""

from contextlib import suppress
from dataclasses import dataclass, replace

from numbering.wire import words
from numbering.wire.codes import PRIORITIES, CodeKind
from numbering.wire.countries import country_of
from numbering.wire.numbers import InvalidNumber, Outside
from numbering.wire.parsing import clean, parse
from numbering.wire.words import STANDARD, Names, Part, Reading, describe, sentence

_RADIOS = ("train", "engine", "coach", "team", "controller", "subscriber")
_OPEN_ENDED = ("subscriber", "public", "national_use", "private")  # nearly any digits fit these
_DIALLED = "dialled as it stands"
_NATIONAL = "dialled as it stands, or reported without an international code"
_INTERNATIONAL = "registered or reported with its international code, or dialled after 900"
_ALONE = {CodeKind.FUNCTION: "function", CodeKind.CONTROLLER: "function", CodeKind.GROUP: "group"}


@dataclass(frozen=True, slots=True)
class Explanation:
    digits: str
    readings: tuple[Reading, ...] = ()
    error: str = ""  # only when there is no reading
    position: int | None = None  # the digit at fault, from 1

    @property
    def text(self) -> str:
        return self.readings[0].text if self.readings else ""

    @property
    def decides(self) -> str:
        if len(self.readings) < 2:
            return ""
        cases = (f"It is “{reading.text}” when {reading.when}." for reading in self.readings)
        return " ".join(["Where the digits were seen decides.", *cases])


def explain(text: str, names: Names = STANDARD) -> Explanation:
    """Explains the digits. It never raises: for an invalid number it explains the fault."""
    try:
        digits = clean(text)
    except InvalidNumber as error:
        return Explanation("", error=str(error), position=error.position)
    readings, fault = _whole(digits, names)
    if not digits.startswith("+"):
        readings += _fields(digits, names)
    if readings or fault is None:
        return Explanation(digits, tuple(sorted(readings, key=lambda r: _rank(r, names))))
    hint = " If it is an MSISDN, write a plus before it." if _could_be_msisdn(digits) else ""
    return Explanation(digits, error=f"{fault}{hint}", position=fault.position)


def name_radio(functional_number: str, names: Names = STANDARD) -> str | None:
    """Names a number that a radio reported. If it has two valid readings, both are given."""
    if not (functional_number.isascii() and functional_number.isdigit()):
        return None
    readings, _ = _whole(functional_number, names)
    return "; or ".join(reading.text for reading in readings if reading.kind in _RADIOS) or None


def _whole(digits: str, names: Names) -> tuple[list[Reading], InvalidNumber | None]:
    """The readings as a whole number, and the fault of the likeliest one that failed."""
    if digits.startswith("+0"):  # no country code starts with 0, but an international code does
        digits, ways = digits[1:], [not digits.startswith("+00")]
    elif digits.startswith("0") and not digits.startswith("00"):
        ways = [True, False]
    else:
        ways = [False, True] if names.network(digits.lstrip("+")[:3]) else [False]
    readings, faults = [], []
    for international in ways:
        try:
            number = parse(digits, international=international)
        except InvalidNumber as error:
            faults.append(error)
            if international and digits.startswith("0") and names.network(digits[:3]):
                with suppress(InvalidNumber):  # a fault must not hide behind the public network
                    public = describe(parse(digits, international=False)).text
                    hint = f"Dialled as it stands, it leaves the railway: “{public}”."
                    return [], InvalidNumber(f"{error} {hint}", error.position)
            continue
        if international and isinstance(number, Outside) and not names.network(digits[:3]):
            continue
        reading = describe(number, names)
        when = _INTERNATIONAL if international else _DIALLED
        if number.international_code and not international:
            breakout = Part("900", "Breakout code", "another GSM-R network")  # table 9-12a
            reading = replace(reading, parts=(breakout, *reading.parts))
        elif reading.kind in _RADIOS and not international:
            when = _NATIONAL
        readings.append(replace(reading, when=when))
    return readings, faults[0] if faults else None


def _fields(digits: str, names: Names) -> list[Reading]:
    """Returns the readings as a part of a number, such as a function code or an area."""
    found = []

    def add(kind: str, text: str, parts: list[Part], what: str, area: str = "") -> None:
        found.append(Reading(kind, sentence(text), tuple(parts), f"given as {what}", area))

    if len(digits) == 8:
        text, parts = words.reference_words(digits[:5], digits[5:], names)
        add("group_call_reference", text, parts, "a group call reference", digits[:5])
    if len(digits) == 5:
        text, part = words.area_words(digits, names)
        add("area", text, [part], "a group call area", digits)
    for kind, noun in _ALONE.items():
        if names.code(kind, digits) or (kind == CodeKind.GROUP and len(digits) == 3):
            text, part = words.coded(kind, digits, names, noun)
            add(f"{kind}_code", text, [part], f"the code in the field “{part.label}”")
    if len(digits) == 3 and (network := names.network(digits)):
        part = Part(digits, "International code", network)
        add("international_code", network, [part], "an international code")
    if digits in ("900", "901"):
        text = "another GSM-R network" if digits == "900" else "a private railway network"
        add("breakout_code", f"breakout to {text}", [Part(digits, "Breakout code")], "a prefix")
    if len(digits) == 1 and (level := PRIORITIES.get(int(digits))):
        part = Part(digits, "eMLPP level", level)
        add("priority", f"priority level {digits}, {level}", [part], "an eMLPP level")
    return found


def _rank(reading: Reading, names: Names) -> int:
    if reading.kind in ("group_call_reference", "group_code"):
        named = names.code(CodeKind.GROUP, reading.parts[-1].digits)
        if named and reading.area in names.areas:
            return 0
        return 2 if named or reading.area in names.areas else 4
    if reading.kind == "area":
        return 2
    return 3 if reading.kind in _OPEN_ENDED else 1


def _could_be_msisdn(digits: str) -> bool:
    return 9 <= len(digits) <= 15 and digits[0] not in "0+" and country_of(digits) is not None
