"""Seals the stored messages, and verifies them against the seals."""
