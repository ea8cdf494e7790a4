"""Import and export of tables as users save them, free of any railway concept."""

from ac_core import compatibility
from tabular import archives, export, limits, values
from tabular._code_pages import guess as guess_code_page
from tabular._decoding import decode
from tabular._headings import Headings
from tabular.reading import read
from tabular.records import from_records
from tabular.table import Column, Problem, Refused, Row, Table

__all__ = [
    "Column",
    "Headings",
    "Problem",
    "Refused",
    "Row",
    "Table",
    "archives",
    "decode",
    "export",
    "from_records",
    "guess_code_page",
    "limits",
    "read",
    "values",
]

compatibility.install()
