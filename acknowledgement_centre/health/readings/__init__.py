"""What monitoring measures."""
