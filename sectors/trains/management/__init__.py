"""Holds the commands of `sectors.trains`."""
