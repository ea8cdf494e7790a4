"""Phrases that reasons and evidence share."""

from collections.abc import Sequence
from datetime import timedelta

from acknowledgement_centre.calls.reconstruction import joining


def lapse(span: timedelta) -> str:
    seconds = round(abs(span.total_seconds()))
    if seconds < 120:
        return f"{seconds} s"
    return f"{seconds // 60} min" if seconds < 7200 else f"{seconds // 3600} h"


def sectors(identities: Sequence[int]) -> str:
    return joining.in_words(identities) if identities else "no sector"
