"""Holds the commands of `sectors.broadcast`."""
