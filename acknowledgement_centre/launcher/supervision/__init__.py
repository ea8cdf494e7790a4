"""Starts the centre's processes, keeps them running, and stops them in order."""
