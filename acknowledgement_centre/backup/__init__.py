"""Backs the database up, restores it, and archives sealed periods."""
