"""Describe an import once, as an `Importer`, and get its command, its page and its API route."""
