import hashlib
import secrets

from django.contrib.auth.models import AbstractUser
from django.db import models

from acknowledgement_centre.accounts.roles import PERMISSIONS, Role


class User(AbstractUser):
    """A person who logs in. Without a role they may do nothing."""

    role = models.CharField(max_length=16, choices=Role, blank=True)


class Token(models.Model):
    """A program's access to the API. It stands in for the user of the requests that carry it."""

    name = models.CharField(max_length=150)
    role = models.CharField(max_length=16, choices=Role)
    digest = models.CharField(max_length=64, unique=True)  # the secret itself is never stored
    created_at = models.DateTimeField(auto_now_add=True)
    revoked_at = models.DateTimeField(null=True, blank=True)

    is_authenticated = True
    is_active = True

    @staticmethod
    def digest_of(secret: str) -> str:
        return hashlib.sha256(secret.encode()).hexdigest()

    @classmethod
    def issue(cls, name: str, role: str) -> str:
        """Creates a token and returns its secret, which cannot be read again."""
        secret = f"ac_{secrets.token_urlsafe(32)}"
        cls.objects.create(name=name, role=role, digest=cls.digest_of(secret))
        return secret

    def get_username(self) -> str:
        return f"{self.name} (token)"

    def has_perm(self, permission: str) -> bool:
        return permission in PERMISSIONS.get(self.role, ())
