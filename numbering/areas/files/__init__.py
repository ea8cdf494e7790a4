"""Group call areas as tables: import, export, and comparison with a neighbour's."""
