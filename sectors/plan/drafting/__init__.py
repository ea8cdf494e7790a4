"""The draft plan: reading it, editing it in bulk, drawing aids, and its review."""
