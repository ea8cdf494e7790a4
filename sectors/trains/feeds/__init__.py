"""Live feeds: their settings, polling, and whether each is alive."""
