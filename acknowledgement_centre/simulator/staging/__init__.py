"""The cases that a new demo shows at once. They are played in the past, and then stored."""
