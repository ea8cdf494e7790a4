"""The commands of `sectors.trains`."""
