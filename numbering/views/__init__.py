"""The pages of the numbering plan."""
