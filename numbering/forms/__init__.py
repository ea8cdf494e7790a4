"""The forms of the numbering pages."""
