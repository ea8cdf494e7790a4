from sectors.plan.models.network import Balise, Cell, Controller, Track
from sectors.plan.models.plans import DraftCheck, Plan, Publication, Reason
from sectors.plan.models.sectors import Sector

__all__ = [
    "Balise",
    "Cell",
    "Controller",
    "DraftCheck",
    "Plan",
    "Publication",
    "Reason",
    "Sector",
    "Track",
]
