"""PostgreSQL for Django, with a limit on every wait for a server that has stopped answering."""
