"""Figures and plots over a period. See `docs/reference/search.md`."""
