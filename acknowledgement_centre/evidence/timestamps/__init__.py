"""Has an outside authority vouch for when seals existed. See docs/reference/evidence.md."""
