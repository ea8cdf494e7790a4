"""The formats of the chain, as docs/evidence-formats.md fixes them for ever."""
