"""The commands of `sectors.node`."""
