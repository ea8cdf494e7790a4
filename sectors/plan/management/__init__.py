"""Holds the commands of `sectors.plan`."""
