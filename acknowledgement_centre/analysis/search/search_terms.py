"""Turns what people type into conditions on confirmations."""

import re
from datetime import datetime, timedelta

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet

from acknowledgement_centre.calls.models import Call, Confirmation
from acknowledgement_centre.calls.models.derived import NUMBER_ENDING
from numbering import wire
from numbering.areas.past import read_moment
from numbering.models import Area
from numbering.naming import load_names
from numbering.wire.parsing import clean

Found = QuerySet[Confirmation]
MOST_AREAS = 200


def digits(text: str) -> str:
    try:
        return clean(text).removeprefix("+")
    except wire.InvalidNumber as error:
        raise ValidationError(str(error)) from None


def train(text: str) -> str:
    """Reads the call type and number from a running number or a whole functional number."""
    typed = digits(re.sub(r"(?i)^train\b", "", text))
    if len(typed) <= 8:
        return wire.Train(typed).national[:-2]
    return _within(typed, wire.Train, "A train number has at most 8 digits.")


def engine(text: str) -> str:
    typed = digits(re.sub(r"(?i)^engine\b", "", text))
    if len(typed) <= 8:
        return wire.Engine(typed.zfill(8)).national[:-2]
    return _within(typed, wire.Engine, "An engine number has at most 8 digits.")


def _within(typed: str, kind: type[wire.Number], fault: str) -> str:
    for international in (False, True):
        try:
            number = wire.parse(typed, international=international)
        except wire.InvalidNumber:
            continue
        if isinstance(number, kind):
            return number.national[:-2]
    raise ValidationError(f"{fault} A whole functional number will do as well.")


def with_number(found: Found, number: str) -> Found:
    """Matches any function on that train or engine, with or without an international code."""
    # As `wire.name_radio` reads it: a code starts with 0, or is that of a known network.
    codes = "|".join(["0[0-9]{2}", *map(re.escape, load_names().networks)])
    return found.alias(ending=NUMBER_ENDING).filter(
        ending=number[-5:], fnr__regex=f"^({codes})?{number}[0-9]{{2}}$"
    )


def msisdn(text: str) -> list[str]:
    """Matches the number as typed, and without the 00 that stands for a plus."""
    typed = digits(text)
    return [typed, typed.removeprefix("00")] if typed.strip("0") else [typed]


def references(text: str) -> Q:
    """Finds group call references from an area's number, a whole reference, or part of an area's
    name.
    """
    typed = re.sub(r"(?i)^area\b|[\s-]", "", text)
    if re.fullmatch(r"(50)?[0-9]{8}", typed):
        return Q(gc_ref__in={typed[-8:], typed[-8:].lstrip("0")})
    if re.fullmatch(r"[0-9]{1,5}", typed):
        numbers = {typed.zfill(5)}
    elif typed.isdecimal():
        raise ValidationError("An area has at most 5 digits, and a group call reference has 8.")
    else:
        named = Area.objects.filter(name__icontains=text).values_list("number", flat=True)
        if not (numbers := set(named[: MOST_AREAS + 1])):
            raise ValidationError("No area has that in its name today. Try its number.")
        if len(numbers) > MOST_AREAS:
            raise ValidationError(f"More than {MOST_AREAS} areas have that in their name.")
    condition = Q()
    for number in numbers:
        for sent in {number, number.lstrip("0") or number}:  # a radio may leave out the zeros
            condition |= Q(gc_ref__range=(f"{sent}000", f"{sent}999"), gc_ref__regex=f"^{sent}...$")
    return condition


def in_calls(found: Found, condition: Q) -> Found:
    """Filters by way of the calls, because their references are indexed already."""
    return found.filter(call__in=Call.objects.filter(condition).values("id"))


def end_of(text: str) -> datetime:
    """The first moment after what was typed, which may be a whole day, minute or second."""
    moment = read_moment(text)
    clock = re.search(r"[T ][0-9]{1,2}:[0-9]{2}(:[0-9]{2}([.,][0-9])?)?", text)
    if not clock:
        return moment + timedelta(days=1)
    if clock[2]:
        return moment + timedelta(microseconds=1)
    return moment + timedelta(seconds=1 if clock[1] else 60)
