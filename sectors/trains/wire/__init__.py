"""Location feeds: bytes in, sightings out."""
