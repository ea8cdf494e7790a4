"""Cell broadcast of sector lists: schedules, links to the BSCs, and reconciliation."""
