"""Which attempts are one confirmation. No Django, no I/O."""

from collections.abc import Iterable

from acknowledgement_centre.calls.sighting import Sighting


def merge(sightings: Iterable[Sighting]) -> list[list[Sighting]]:
    """Each confirmation as the list of its attempts, the earliest estimate first."""
    confirmations: list[list[Sighting]] = []
    latest: dict[tuple[str, bool, int], list[Sighting]] = {}
    for sighting in sorted(sightings, key=lambda s: (s.end, s[1:], s.id)):
        key = (sighting.msisdn or sighting.fnr, sighting.initiator, sighting.t_dur)
        attempts = latest.get(key)
        if attempts and sighting.end - attempts[0].end <= 12:
            attempts.append(sighting)
        else:
            latest[key] = [sighting]
            confirmations.append(latest[key])
    return confirmations
