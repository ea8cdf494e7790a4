"""Where trains are: location feeds, stored positions, and how trains move between them."""
