"""A list that is posted to be stored whole or not at all."""

from collections.abc import Callable
from typing import Any, TypeVar

from rest_framework.exceptions import ValidationError

MAX_BATCH = 10_000

_Read = TypeVar("_Read")


def read_batch(items: list[Any], plural: str, read: Callable[[Any], _Read]) -> list[_Read]:
    """All of them, or an error that gives the faults under each item's index."""
    if len(items) > MAX_BATCH:
        detail = f"A batch holds at most {MAX_BATCH} {plural}; this has {len(items)}."
        raise ValidationError({"detail": detail})
    found = []
    faults: dict[str, Any] = {}
    for index, item in enumerate(items):
        try:
            found.append(read(item))
        except ValidationError as error:
            faults[str(index)] = error.detail
    if faults:
        detail = "Nothing was stored. The faults stand under each item's index, counted from 0."
        raise ValidationError({"detail": detail, "items": faults})
    return found
