"""The sector plan: cells, tracks and sectors, their checks, and publication."""
