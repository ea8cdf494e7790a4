"""The tables of feeds, location codes, the timetable and the index of positions."""

from sectors.trains.models.feeds import Feed
from sectors.trains.models.index import FreshPositions, Visit
from sectors.trains.models.locations import Location
from sectors.trains.models.timetables import Timetable

__all__ = ["Feed", "FreshPositions", "Location", "Timetable", "Visit"]
