"""The broadcast pages."""
