"""Decides when a radio must be told its sectors. `outbox` sends the updates."""
