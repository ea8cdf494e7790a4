"""Figures and plots over a period. See `docs/statistics.md`."""
