"""Imports of recorded positions and of location codes."""
