from sectors.trains.models.index import FreshPositions, Visit

__all__ = ["FreshPositions", "Visit"]
