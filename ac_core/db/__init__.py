"""Plain SQL, locks, triggers and the base of versioned rows."""
