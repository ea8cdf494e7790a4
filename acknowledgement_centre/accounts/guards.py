"""Decorators for pages, by who may open them. Those for planning are in `numbering.access`."""

from typing import Any

from django.contrib.auth.decorators import permission_required, user_passes_test
from django.core.exceptions import PermissionDenied

from acknowledgement_centre.accounts import roles


def _is_a_person(user: Any) -> bool:
    if user.is_wall_screen:
        raise PermissionDenied
    return True


# For a user's own settings. Whoever walks past a wall screen must not change even those.
people = user_passes_test(_is_a_person)
watchers = permission_required(roles.WATCH, raise_exception=True)
annotators = permission_required(roles.ANNOTATE, raise_exception=True)
analysts = permission_required(roles.ANALYSE, raise_exception=True)
admins = permission_required(roles.ADMINISTER, raise_exception=True)
