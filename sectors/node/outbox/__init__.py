"""Sends the queued sector updates, and records their results."""
