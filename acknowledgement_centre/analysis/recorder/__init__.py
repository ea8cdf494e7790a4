"""What train-borne recorders noted, and how it compares with what the centre received."""
