"""Group call areas: their values, storage, history and files."""
