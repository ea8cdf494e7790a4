"""Assesses calls, raises and clears their alarms, and sends those out. See `docs/alarms.md`."""

from acknowledgement_centre.calls.alarms.lifecycle import acknowledge

__all__ = ["acknowledge"]
