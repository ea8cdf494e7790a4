"""Faults under load, each followed by a comparison of what was acknowledged and stored."""
