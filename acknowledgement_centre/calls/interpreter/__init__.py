"""Derives confirmations, calls and events from stored messages."""
