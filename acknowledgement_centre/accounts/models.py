import hashlib
import secrets
from datetime import datetime, timedelta

from django.contrib.auth.models import AbstractUser
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.crypto import salted_hmac

from ac_core.db.triggers import append_only
from acknowledgement_centre.accounts.roles import PERMISSIONS, Role

_SOON = timedelta(days=14)


class User(AbstractUser):
    """A person who logs in. Without a role they may do nothing."""

    role = models.CharField(max_length=16, choices=Role, blank=True)
    # Both are empty for a user who logs in with a password.
    sso_issuer = models.TextField(blank=True, default="", db_default="")
    sso_subject = models.CharField(max_length=255, blank=True, default="", db_default="")
    deactivations = models.PositiveIntegerField(default=0, db_default=0)

    class Meta:
        verbose_name = "user"
        verbose_name_plural = "users"
        constraints = [
            models.UniqueConstraint(
                fields=["sso_issuer", "sso_subject"],
                condition=~models.Q(sso_subject=""),
                name="one_user_per_sso_identity",
            )
        ]

    @property
    def is_wall_screen(self) -> bool:
        return self.role == Role.WALL

    def clean(self) -> None:
        super().clean()
        if self.sso_subject and self.has_usable_password():
            raise ValidationError(f"{self} uses single sign-on, and can have no password here.")

    def get_session_auth_hash(self) -> str:
        """Changes with each deactivation, so that activating a user revives no old session."""
        usual = super().get_session_auth_hash()
        if not self.deactivations:
            return usual
        return salted_hmac(str(self.deactivations), usual, algorithm="sha256").hexdigest()


class Token(models.Model):
    """A program's access to the API. It stands in for the user of the requests that carry it."""

    name = models.CharField(max_length=150)
    role = models.CharField(max_length=16, choices=Role)
    digest = models.CharField(max_length=64, unique=True)  # the secret itself is never stored
    created_at = models.DateTimeField(auto_now_add=True)
    revoked_at = models.DateTimeField(null=True, blank=True)
    expires_at = models.DateTimeField(null=True, blank=True)

    is_authenticated = True
    is_active = True

    @staticmethod
    def digest_of(secret: str) -> str:
        return hashlib.sha256(secret.encode()).hexdigest()

    @classmethod
    def issue(cls, name: str, role: str, expires_at: datetime | None = None) -> str:
        """Creates a token and returns its secret, which cannot be read again."""
        secret = f"ac_{secrets.token_urlsafe(32)}"
        cls.objects.create(
            name=name, role=role, digest=cls.digest_of(secret), expires_at=expires_at
        )
        return secret

    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()

    def expires_soon(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now() + _SOON

    def get_username(self) -> str:
        return f"{self.name} (token)"

    def has_perm(self, permission: str) -> bool:
        return permission in PERMISSIONS.get(self.role, ())


class AccessChange(models.Model):
    """Who changed a user or a token, and how."""

    at = models.DateTimeField(auto_now_add=True)
    actor = models.TextField()
    subject = models.TextField()
    change = models.TextField()

    class Meta:
        triggers = [append_only("access_changes_stay")]

    @classmethod
    def record(cls, actor: str, subject: User | Token, change: str) -> None:
        cls.objects.create(actor=actor, subject=subject.get_username(), change=change)
