"""The API of the numbering plan."""
