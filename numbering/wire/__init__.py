"""The EIRENE numbering plan (SRS 15, chapters 9 and 10): digits in, frozen dataclasses out."""

from numbering.wire.codes import PRIORITIES, CodeKind
from numbering.wire.numbers import (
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
    format,
)
from numbering.wire.parsing import parse
from numbering.wire.readings import Explanation, explain, name_radio
from numbering.wire.words import Names, Part, Reading, describe

__all__ = [
    "PRIORITIES",
    "Coach",
    "CodeKind",
    "Controller",
    "Engine",
    "Explanation",
    "GroupCall",
    "InvalidNumber",
    "Names",
    "Number",
    "Outside",
    "Part",
    "Reading",
    "ShortCode",
    "Subscriber",
    "Team",
    "Train",
    "describe",
    "explain",
    "format",
    "name_radio",
    "parse",
]
