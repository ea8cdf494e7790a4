"""Seals what a verdict rests on besides the messages, verifies it, and proves parts of it."""
