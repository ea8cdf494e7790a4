"""A day of the timetable, and the trains that emergency calls would stop on it."""
