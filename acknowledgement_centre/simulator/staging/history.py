"""Ordinary calls of the hours before the cases, each confirmed in its own time. No I/O."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from random import Random

from acknowledgement_centre.confirmations.wire.uui import Report
from acknowledgement_centre.simulator import script
from acknowledgement_centre.simulator.radio import MAX_RAND
from acknowledgement_centre.simulator.staging.cases import RECENT

_CALLS = 7
_SPACING = (600, 2400)  # seconds


def confirmed(now: float, random: Random) -> Iterator[tuple[str, Report, float]]:
    """Each confirmation's MSISDN, report and time of arrival."""
    end = now - RECENT
    for parts in islice(script.calls(random), _CALLS):
        end -= random.uniform(*_SPACING)
        for part in script.uneventful(parts):  # the first screen's alarms are those of the cases
            waited = random.uniform(0, MAX_RAND)
            report = replace(part.report, t_rel=part.report.t_rel + round(10 * waited))
            yield part.msisdn, report, end + waited
