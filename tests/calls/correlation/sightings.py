"""Attempts, written as what truly happened. Times are in seconds."""

from itertools import count

from acknowledgement_centre.calls.correlation.sighting import Sighting

_ids = count(1)


def heard(radio, start, end, *, initiator=False, cause=0, waited=5, transit=1, trusted=True):
    return Sighting(
        id=next(_ids),
        msisdn=radio,
        fnr="",
        initiator=initiator,
        t_dur=round(10 * (end - start)),
        t_rel=round(10 * waited),
        cause=cause,
        declined=False,
        received=end + waited + transit,
        start=start + transit,
        end=end + transit,
        trusted=trusted,
    )


def declined(radio, at, *, t_dur=0, **timing):
    return heard(radio, at, at, **timing)._replace(declined=True, t_dur=t_dur)
