from typing import Any

from django.contrib.auth.backends import ModelBackend

from acknowledgement_centre.accounts.roles import PERMISSIONS


class RoleBackend(ModelBackend):
    """Checks passwords as Django does, and takes permissions from the user's role."""

    def get_all_permissions(self, user_obj: Any, obj: Any = None) -> set[str]:
        if not user_obj.is_active:
            return set()
        return set(PERMISSIONS.get(user_obj.role, ()))
