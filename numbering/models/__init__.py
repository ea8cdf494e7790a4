"""The tables of networks, areas, crossings, national codes and the change log."""

from numbering.models.areas import Area, Reservation, Side
from numbering.models.backdating import Backdating
from numbering.models.changes import Change
from numbering.models.codes import NationalCode
from numbering.models.crossings import Crossing
from numbering.models.networks import Msc, Network

__all__ = [
    "Area",
    "Backdating",
    "Change",
    "Crossing",
    "Msc",
    "NationalCode",
    "Network",
    "Reservation",
    "Side",
]
