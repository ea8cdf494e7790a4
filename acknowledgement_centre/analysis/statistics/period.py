from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from django.utils import timezone

_DAY = timedelta(days=1)


@dataclass(frozen=True, slots=True)
class Period:
    """Whole days in the centre's time zone, both ends included."""

    first: date
    last: date

    @property
    def bounds(self) -> tuple[datetime, datetime]:
        zone = timezone.get_default_timezone()
        return datetime.combine(self.first, time(), zone), datetime.combine(
            self.last + _DAY, time(), zone
        )

    @property
    def step(self) -> str:
        days = (self.last - self.first).days + 1
        return "day" if days <= 62 else "week" if days <= 400 else "month"

    @property
    def steps(self) -> list[date]:
        """The first day of each day, week or month that the period touches."""
        days = (self.first + n * _DAY for n in range((self.last - self.first).days + 1))
        if self.step == "week":
            return sorted({day - day.weekday() * _DAY for day in days})
        return sorted({day.replace(day=1) if self.step == "month" else day for day in days})
