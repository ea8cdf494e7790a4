"""Whether the time-stamping authority gives tokens."""

from dataclasses import dataclass

from django.conf import settings

from ac_core.db import sql

_SQL = """
    SELECT greatest(0, extract(epoch FROM clock_timestamp() - failing_since))::float8, fault
    FROM evidence_stamping WHERE failing_since IS NOT NULL ORDER BY failing_since LIMIT 1
"""


@dataclass(frozen=True, slots=True)
class Authority:
    failing_for: float = 0  # seconds
    fault: str = ""


def authority() -> Authority | None:
    """None if seals are not to be stamped."""
    if not settings.AC_TIMESTAMP_URL:
        return None
    return next((Authority(*row) for row in sql.fetch(_SQL)), Authority())
