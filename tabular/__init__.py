"""Reads and writes people's tables. Knows nothing of railways."""

from tabular import export, limits, values
from tabular.reading import from_records, read
from tabular.table import Column, Problem, Refused, Row, Table

__all__ = [
    "Column",
    "Problem",
    "Refused",
    "Row",
    "Table",
    "export",
    "from_records",
    "limits",
    "read",
    "values",
]
