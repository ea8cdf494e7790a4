"""Starts a centre and its peers, for tests, benchmarks and drills."""
