import re
from datetime import date, datetime, time, timedelta

from django.utils import timezone

_LONGEST = timedelta(days=36500)


def parse_expiry(text: str) -> datetime:
    """`90d`, `12h`, or the last day on which a token works, in the centre's time zone."""
    now = timezone.localtime()
    try:
        if match := re.fullmatch(r"([0-9]{1,6})([dh])", text):
            at = now + timedelta(hours=int(match[1]) * (24 if match[2] == "d" else 1))
        else:
            at = datetime.combine(date.fromisoformat(text), time.max, now.tzinfo)
    except ValueError:
        raise ValueError(f"Write 90d, 12h or a day such as 2030-12-31, not {text!r}.") from None
    if not now < at <= now + _LONGEST:
        raise ValueError("The expiry must lie in the future, and within 100 years.")
    return at
