from numbering.models.areas import Area, Reservation, Side
from numbering.models.changes import Change
from numbering.models.networks import Msc, Network

__all__ = ["Area", "Change", "Msc", "Network", "Reservation", "Side"]
