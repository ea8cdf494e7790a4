"""Holds the commands of `numbering`."""
