"""Takes digits apart. An error says which digit is at fault."""

import re
import unicodedata
from dataclasses import replace

from numbering.wire.numbers import (
    MAX_DIGITS,
    Coach,
    Controller,
    Engine,
    GroupCall,
    InvalidNumber,
    Number,
    Outside,
    ShortCode,
    Subscriber,
    Team,
    Train,
)

MAX_TYPED = 64  # characters
_SEPARATORS = "./()−"
_GROUP = "5 digits for the area and 3 for the group ID (9.9.2)"
# By call type: what it is, the fewest and the most digits that follow, and what they are.
_SHAPES = {
    "1": ("A short code", 3, 3, "3 digits (9.8.2)"),
    "2": ("A train number", 7, 10, "5 to 8 digits for the train and 2 for the function (9.5.4)"),
    "3": ("An engine number", 10, 10, "8 digits for the engine and 2 for the function (9.5.4)"),
    "4": ("A coach number", 11, 11, "9 digits for the coach and 2 for the function (9.5.4)"),
    "50": ("A group call", 8, 8, _GROUP),
    "51": ("A broadcast call", 8, 8, _GROUP),
    "6": ("A team number", 9, 9, "5 digits for the location and 4 for the function (9.5.4)"),
    "7": ("A controller number", 7, 7, "5 digits for the location and 2 for the function (9.5.4)"),
    "8": ("A subscriber number", 1, MAX_DIGITS - 1, "1 to 14 digits (9.1.3)"),
}


def clean(text: str) -> str:
    """The digits of a number as people type or paste it, with its leading plus if it has one."""
    if len(text) > MAX_TYPED:
        raise InvalidNumber(f"A number is at most {MAX_TYPED} characters long.")
    kept = ""
    for place, character in enumerate(text, 1):
        category = unicodedata.category(character)
        if character.isdecimal():
            kept += str(int(character))
        elif character in "+＋" and not kept:
            kept = "+"
        elif not (character.isspace() or character in _SEPARATORS or category in ("Pd", "Cf")):
            shown = f"“{character}”" if character.isprintable() else f"U+{ord(character):04X}"
            message = f"Character {place}, {shown}, is not a digit."
            raise InvalidNumber(message, len(kept.lstrip("+")) + 1)
    if not kept.lstrip("+"):
        raise InvalidNumber("There are no digits.", 1)
    return kept


def parse(text: str, *, international: bool | None = None) -> Number:
    """One reading, or `InvalidNumber`.

    `international` says whether the first three digits are an international code. By default they
    are if they start with a single 0, so pass True wherever a code such as 420 can occur.
    """
    digits = clean(text)
    if digits.startswith("+"):
        digits = digits[1:]
        if not (international or digits.startswith("0")):  # no country code starts with 0
            return _outside("00", digits, 0)
    if international is None:
        international = digits.startswith("0") and not digits.startswith("00")
    if international:
        return _international(digits, 0)
    return _international(digits, 3) if digits.startswith("900") else _national(digits, 0)


def _international(digits: str, start: int) -> Number:
    code, at = digits[start : start + 3], start + 3
    if len(digits) <= at:
        raise InvalidNumber(
            f"It ends after digit {len(digits)}. An international number has three digits for "
            "the network, and then a national number (9.6.3).",
            len(digits) + 1,
        )
    if digits[at] == "0" or digits.startswith("900", at):
        raise InvalidNumber(
            f"Digit {at + 1} starts an access or breakout code, where a call type must follow "
            f"the international code {code} (9.6.3).",
            at + 1,
        )
    return replace(_national(digits, at), international_code=code)


def _national(digits: str, start: int) -> Number:
    national = digits[start:]
    if national == "112":
        return ShortCode(national)
    if outside := re.match(r"00?|90[1-9]|9|5[6-9]", national):
        return _outside(outside[0], national[outside.end() :], start + outside.end())
    call_type = national[:2] if national[0] == "5" else national[0]
    if call_type not in _SHAPES:
        fault = "needs a second digit" if call_type == "5" else "is reserved for international use"
        message = f"Call type {call_type}, at digit {start + 1}, {fault} (table 9-1)."
        raise InvalidNumber(message, start + 1)
    rest = national[len(call_type) :]
    _check_length(call_type, rest, start + len(call_type))
    match call_type:
        case "1" if national.startswith("112"):
            message = f"Digit {start + 4} is one too many: no short code extends 112 (table 9-10)."
            raise InvalidNumber(message, start + 4)
        case "1":
            return ShortCode(national)
        case "2":
            return Train(rest[:-2], rest[-2:])
        case "3":
            return Engine(rest[:8], rest[8:])
        case "4":
            return Coach(rest[:2], rest[2:9], rest[9:])
        case "6":
            return Team(rest[:5], rest[5], rest[6], rest[7:])
        case "7":
            return Controller(rest[:5], rest[5:])
        case "8":
            return Subscriber(rest)
    return GroupCall(rest[:5], rest[5:], broadcast=call_type == "51")


def _check_length(call_type: str, rest: str, before: int) -> None:
    what, fewest, most, layout = _SHAPES[call_type]
    rule = f"{what} is call type {call_type}, then {layout}."
    if (missing := fewest - len(rest)) > 0:
        end, verb = before + len(rest), "digit is" if missing == 1 else "digits are"
        raise InvalidNumber(f"{missing} {verb} missing after digit {end}. {rule}", end + 1)
    if len(rest) > most:
        raise InvalidNumber(f"It should end at digit {before + most}. {rule}", before + most + 1)


def _outside(prefix: str, rest: str, before: int) -> Outside:
    if not rest:
        raise InvalidNumber(f"A number must follow the code {prefix} (9.10).", before + 1)
    if len(rest) > MAX_DIGITS:
        message = f"It should end by digit {before + MAX_DIGITS}: a number has at most 15 (9.1.3)."
        raise InvalidNumber(message, before + MAX_DIGITS + 1)
    if prefix == "00" and rest.startswith("0"):
        message = f"Digit {before + 1} is 0, but no country code starts with 0 (ITU-T E.164)."
        raise InvalidNumber(message, before + 1)
    return Outside(prefix, rest)
