from sectors.broadcast.models.cells import CellBroadcast, Record, State
from sectors.broadcast.models.links import Link, LinkStatus
from sectors.broadcast.models.schedules import Schedule

__all__ = ["CellBroadcast", "Link", "LinkStatus", "Record", "Schedule", "State"]
