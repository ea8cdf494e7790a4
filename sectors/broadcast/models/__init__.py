from sectors.broadcast.models.cells import CellBroadcast, Record, State
from sectors.broadcast.models.links import Link, LinkStatus

__all__ = ["CellBroadcast", "Link", "LinkStatus", "Record", "State"]
