"""The forms of the broadcast pages."""
