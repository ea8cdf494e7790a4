"""How far two estimates of one moment can differ. Times are in seconds."""

from acknowledgement_centre.calls.correlation.sighting import Sighting
from acknowledgement_centre.confirmations.wire.uui import T_REL_MAX

TRANSIT_SPREAD = 9.0  # a message takes 1 to 10 s from the radio to the centre
TIMER_ERROR = 1.0  # FIS 5.1
SPREAD = TRANSIT_SPREAD + 2 * TIMER_ERROR
SAME_LENGTH = 2 * TIMER_ERROR + 0.2  # a duration has no transit in it
NEAR = SPREAD + 1  # estimates further apart than this are of different moments
SHORT_PAUSE = 4.0  # between two calls; a shorter one takes more evidence
RETRY_INTERVAL = 10 + 30 + TRANSIT_SPREAD  # T_ACK and MAX_RAND, FIS 5.1 and 5.2
LONGEST_CALL = 6 * 3600.0  # a longer T_DUR says nothing about the start

_DRIFT_PER_TENTH = 100e-6 / 10  # a quartz at 100 ppm
_MOST_DRIFT = 30.0


def drift(sighting: Sighting) -> float:
    """How far the radio's clock may have wandered while it waited to report."""
    if sighting.t_rel == T_REL_MAX:
        return 0.0
    return min(sighting.t_rel * _DRIFT_PER_TENTH, _MOST_DRIFT)


def misfit(offset: float, radios: int, other_radios: int) -> float:
    """How unlikely it is, as minus a logarithm, that transit alone put two estimates `offset`
    apart, when each is the middle of the estimates of so many radios."""
    if offset <= 0:
        return 0.0
    if radios > other_radios:
        radios, other_radios = other_radios, radios
    excess = offset - TRANSIT_SPREAD / 2 / radios**0.7
    gentle = offset * offset / 80  # where transit explains both of two choices, the nearer wins
    if excess <= 0:
        return gentle
    return gentle + (excess / (0.7 + 2.2 / other_radios**0.7)) ** 2 / 2
