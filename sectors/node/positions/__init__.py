"""Where each radio is now, and which sectors that means."""
