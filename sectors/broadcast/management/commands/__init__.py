"""The commands of `sectors.broadcast`."""
