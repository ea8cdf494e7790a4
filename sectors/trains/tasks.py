from celery import shared_task
from django.conf import settings


@shared_task
def poll_feeds() -> None:
    """Starts the polls and returns at once, since each feed has a thread of its own."""
    if settings.AC_POSITION_FEEDS:
        from sectors.trains.feeds import polling  # a centre with no feed never loads the readers

        polling.start_all()
