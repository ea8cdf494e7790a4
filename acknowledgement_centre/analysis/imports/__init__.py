"""Evidence that arrives in files: tables, captures, and what a neighbour received."""
