"""What a map file may hold, beyond `tabular.limits`. docs/reference/files.md lists these."""

from tabular.limits import MB

MAP_BYTES = 100 * MB
DEPTH = 64
NODES = 5_000_000  # arrays and objects of JSON, tags of XML
VALUES = 15_000_000  # of JSON
SHAPE_PARTS = 1_000
