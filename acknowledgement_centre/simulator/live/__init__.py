"""Connects a world to a running centre, through its public interfaces only."""
