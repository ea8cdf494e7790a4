from celery import shared_task
from django.utils import timezone

from tabular.importing.models import Upload


@shared_task
def clear_uploads() -> None:
    Upload.objects.filter(expires_at__lte=timezone.now()).delete()
