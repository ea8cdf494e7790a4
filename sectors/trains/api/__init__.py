"""The API that takes train positions and imports their files."""
