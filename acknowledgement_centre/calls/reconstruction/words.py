"""Phrases that reasons and evidence share."""

from collections.abc import Sequence
from datetime import timedelta


def lapse(span: timedelta) -> str:
    seconds = round(abs(span.total_seconds()))
    if seconds < 120:
        return f"{seconds} s"
    return f"{seconds // 60} min" if seconds < 7200 else f"{seconds // 3600} h"


def sectors(identities: Sequence[int]) -> str:
    if not identities:
        return "no sector"
    *first, last = map(str, identities)
    return f"sectors {', '.join(first)} and {last}" if first else f"sector {last}"
