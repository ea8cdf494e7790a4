from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from ac_core.db import rows, sql


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("kind", "values"),
    [
        ("text", []),
        ("text", ["Köln", "NULL", None, "", " a, {b} ", "[100%]", "o'clock"]),
        ("text", ['"', "back\\slash", "two\nlines", "\x01"]),
        ("bigint", [2**62, None, -1]),
        ("timestamptz", [datetime(2026, 1, 2, 3, 4, 5, 678, UTC)]),
        ("timestamptz", [datetime(1880, 1, 1, tzinfo=ZoneInfo("Europe/Berlin"))]),
    ],
)
def test_an_array_reaches_the_database_unchanged(kind, values):
    assert sql.fetch(f"SELECT %s::{kind}[]", [rows.array(values)]) == [(values,)]
