"""Helpers that every other package may use. Nothing here knows of railways."""
