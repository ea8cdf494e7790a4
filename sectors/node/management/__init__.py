"""Holds the commands of `sectors.node`."""
