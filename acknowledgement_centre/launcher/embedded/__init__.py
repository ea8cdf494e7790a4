"""The PostgreSQL and Redis servers that `up` runs when the operator names none."""
