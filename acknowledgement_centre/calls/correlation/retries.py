"""Which attempts are one confirmation. No Django, no I/O."""

from collections.abc import Iterable
from operator import itemgetter

from acknowledgement_centre.calls.correlation import radios, tolerances
from acknowledgement_centre.calls.correlation.sighting import Sighting
from acknowledgement_centre.confirmations.wire.uui import T_REL_MAX

# By end, then by every other field, and by id last: the order of arrival decides nothing.
_ORDER = itemgetter(10, 8, 1, 2, 3, 4, 5, 6, 7, 9, 11, 0)


def radio(sighting: Sighting) -> str:
    """Identifies the sender, once `radios.identify` has seen the attempts around it."""
    return sighting.radio or radios.by_itself(sighting)


def merge(sightings: Iterable[Sighting], *, only_certain: bool = False) -> list[list[Sighting]]:
    """Each confirmation as the list of its attempts. Both are in order of estimated end.

    After a short call, a retry can look like the same radio's account of the next call of that
    length. `only_certain` leaves such attempts apart, for the calls around them to settle.
    """
    confirmations: list[list[Sighting]] = []
    latest: dict[tuple[str, bool, int, bool], list[Sighting]] = {}
    for sighting in sorted(sightings, key=_ORDER):
        key = (
            sighting.radio or sighting.msisdn or radio(sighting),
            sighting.initiator,
            sighting.t_dur,
            sighting.declined,
        )
        attempts = latest.get(key)
        if attempts and repeats(attempts, sighting, only_certain=only_certain):
            attempts.append(sighting)
        else:
            latest[key] = attempts = [sighting]
            confirmations.append(attempts)
    return confirmations


def repeats(attempts: list[Sighting], later: Sighting, *, only_certain: bool = False) -> bool:
    """Whether `later`, from the same radio in the same role, is one more of these attempts."""
    first, last = attempts[0], attempts[-1]
    if later.t_dur != first.t_dur:
        return False
    length = 0.0 if later.declined else later.t_dur / 10
    # A radio is in one call at a time, so its next call cannot seem to end sooner than this.
    next_call = length - tolerances.TRANSIT_SPREAD
    # Short calls follow each other so closely that they leave less room for timer error.
    window = min(max(length, 5.0) + 4.5, tolerances.NEAR)
    if later.t_rel == last.t_rel:  # the same bytes again, so the estimate moves with each attempt
        pause = later.end - last.end
        if pause <= window:
            return True
        if pause <= tolerances.RETRY_INTERVAL and (pause < next_call or later.t_rel == T_REL_MAX):
            return True
    lag = later.end - first.end - max(tolerances.drift(first), tolerances.drift(later))
    return lag <= (min(window, next_call) if only_certain else window)
