"""The alarms above the board. Each source says what is wrong now, so an alarm clears by itself."""

from django.template.loader import render_to_string

from sectors.broadcast.troubles import troubles

# Each gives objects with `key`, `title`, `detail` and `url`, and is called once a second.
SOURCES = [troubles]


def rendered() -> str:
    alarms = [alarm for source in SOURCES for alarm in source()]
    return render_to_string("calls/alarms.html", {"alarms": alarms})
