"""Group call areas that networks share: their numbers, AMNIs and checks (UIC O-8300)."""
