"""The commands of `sectors.plan`."""
