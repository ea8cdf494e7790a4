"""Assesses calls, and raises, clears and sends their alarms. See `docs/reference/alarms.md`."""

from acknowledgement_centre.calls.alarms.lifecycle import acknowledge

__all__ = ["acknowledge"]
