"""The dispatcher's desk: control areas, notes and the shift log."""
