"""What API routes share."""
