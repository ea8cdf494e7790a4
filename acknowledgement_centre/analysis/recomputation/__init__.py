"""Judges a bundle's calls again from its sealed records. See docs/reference/bundles.md."""
