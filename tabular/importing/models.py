import uuid
from datetime import timedelta
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.utils import timezone

LIFETIME = timedelta(hours=2)
MAX_WAITING = 10  # for each user; a further one pushes out the oldest


class Upload(models.Model):
    """A file between preview and confirmation, which may reach different nodes."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    importer = models.CharField(max_length=80)
    filename = models.CharField(max_length=255)
    data = models.BinaryField()
    expires_at = models.DateTimeField()

    @classmethod
    def keep(cls, owner: Any, importer: str, filename: str, data: bytes) -> Self:
        waiting = cls.objects.filter(owner=owner).order_by("-expires_at")
        cls.objects.filter(id__in=waiting.values("id")[MAX_WAITING - 1 :]).delete()
        expires_at = timezone.now() + LIFETIME
        return cls.objects.create(
            owner=owner, importer=importer, filename=filename, data=data, expires_at=expires_at
        )
