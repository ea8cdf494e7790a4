"""Seals over what is stored, their verification, bundles for an inquiry, and the access log."""
