"""The tables of feeds, location codes and the index of positions."""

from sectors.trains.models.feeds import Feed
from sectors.trains.models.index import FreshPositions, Visit
from sectors.trains.models.locations import Location

__all__ = ["Feed", "FreshPositions", "Location", "Visit"]
