"""Imports and exports of cells, tracks, sectors and balises. See docs/reference/files.md."""
