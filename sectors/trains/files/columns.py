"""What the tables of positions and of locations share."""

import re
from typing import Any

from tabular import values


def label(value: Any) -> str:
    """A code that may be all digits. A program that took it for a number writes 555 as 555.0."""
    return re.sub(r"^([0-9]+)[.,]0$", r"\1", values.text(value))
