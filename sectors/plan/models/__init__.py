"""The tables of the draft and of the published plans."""

from sectors.plan.models.imports import LastImport
from sectors.plan.models.network import Balise, Bsc, Cell, Track
from sectors.plan.models.plans import Approval, DraftCheck, Plan, Publication, Reason
from sectors.plan.models.sectors import Sector

__all__ = [
    "Approval",
    "Balise",
    "Bsc",
    "Cell",
    "DraftCheck",
    "LastImport",
    "Plan",
    "Publication",
    "Reason",
    "Sector",
    "Track",
]
