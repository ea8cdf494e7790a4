"""What the board and the call page both say of one train."""

from typing import Any

from django.utils.text import slugify

from acknowledgement_centre.calls.reconstruction import Consist, Presence, Train


def entry(consist: Consist, running: bool) -> dict[str, Any]:
    """A train in the form that an assessment stores.

    Rows from an earlier release have only the first two fields.
    """
    lead = consist.lead
    return {
        "msisdn": lead.msisdn,
        "name": consist.name,
        "fragment": fragment(lead),
        "ring": lead.ring,
        "overdue": lead.overdue,
        # These change with every position, and are of use only while trains can still be stopped.
        "where": whereabouts(lead) if running else "",
        "distance": distance(consist) if running else "",
    }


def fragment(train: Train) -> str:
    """The URL fragment that leads to the train on the call page."""
    return train.msisdn or str(min(train.confirmation_ids, default="")) or slugify(train.key)


def whereabouts(train: Train) -> str:
    if train.presence is Presence.INSIDE:
        return "In the area"
    if train.presence is Presence.OUTSIDE:
        return "Approaching" if train.approaching else "Outside the area"
    return "Perhaps in the area"


def distance(consist: Consist) -> str:
    if consist.initiator:
        return "the caller"
    metres = consist.lead.distance
    return f"{max(metres, 100) / 1000:.1f} km" if metres else ""
