from django.core.management.base import CommandError


class CannotStart(CommandError):
    """Says in one line what is in the way, and what to do about it."""


class NotYet(Exception):
    """A process cannot be started now, but a later attempt may succeed."""
