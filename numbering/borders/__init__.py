"""How far two networks must overlap at a border crossing, and whether they do."""
