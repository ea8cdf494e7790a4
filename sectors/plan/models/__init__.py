"""The tables of the draft and of the published plans."""

from sectors.plan.models.network import Balise, Bsc, Cell, Track
from sectors.plan.models.plans import DraftCheck, Plan, Publication, Reason
from sectors.plan.models.sectors import Sector

__all__ = [
    "Balise",
    "Bsc",
    "Cell",
    "DraftCheck",
    "Plan",
    "Publication",
    "Reason",
    "Sector",
    "Track",
]
