"""Parsers for cells. Each gives None for a blank, or raises ValueError with a plain sentence."""

from tabular.values._base import ColumnParser, Context, Parse, fitted
from tabular.values._identifiers import digits, identifier
from tabular.values._measures import KM_PER_HOUR, METRES, degrees, measure
from tabular.values._moments import moment
from tabular.values._numbers import decimal, integer
from tabular.values._words import boolean, choice, many, text

__all__ = [
    "KM_PER_HOUR",
    "METRES",
    "ColumnParser",
    "Context",
    "Parse",
    "boolean",
    "choice",
    "decimal",
    "degrees",
    "digits",
    "fitted",
    "identifier",
    "integer",
    "many",
    "measure",
    "moment",
    "text",
]
