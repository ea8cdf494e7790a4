"""The formats of the chain, as docs/reference/evidence.md fixes them for ever."""
