"""The tables of links, schedules and each cell's broadcast state."""

from sectors.broadcast.models.cells import CellBroadcast, Record, State
from sectors.broadcast.models.links import Link, LinkStatus
from sectors.broadcast.models.outages import Outage
from sectors.broadcast.models.schedules import Schedule
from sectors.broadcast.models.working import Exchange, Holding, Notice, Progress

__all__ = [
    "CellBroadcast",
    "Exchange",
    "Holding",
    "Link",
    "LinkStatus",
    "Notice",
    "Outage",
    "Progress",
    "Record",
    "Schedule",
    "State",
]
