"""The commands of `numbering`."""
