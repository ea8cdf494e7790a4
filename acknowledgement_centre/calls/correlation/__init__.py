"""Which confirmations are one call. No Django, no I/O. `grouping` is the place to start."""
