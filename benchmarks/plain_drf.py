"""The baseline web service: one ModelSerializer behind a CreateAPIView, under uvicorn.

`python -m benchmarks.plain_drf DATABASE_URL PORT [--keep-connections]`. Without the flag it has
Django's defaults, which open a connection for each request.
"""

import secrets
import sys
from typing import Any

import dj_database_url
import django
import uvicorn
from a2wsgi import WSGIMiddleware
from django.conf import settings
from django.core.asgi import get_asgi_application
from django.core.wsgi import get_wsgi_application
from django.db import models
from django.urls import URLPattern, path

urlpatterns: list[URLPattern] = []


def serve(database_url: str, port: int, keep_connections: bool) -> None:
    age = None if keep_connections else 0
    settings.configure(
        SECRET_KEY=secrets.token_hex(),
        ALLOWED_HOSTS=["127.0.0.1"],
        ROOT_URLCONF=__name__,
        DATABASES={"default": dj_database_url.parse(database_url, conn_max_age=age)},
        INSTALLED_APPS=["django.contrib.auth", "django.contrib.contenttypes"],
    )
    django.setup()
    from rest_framework import generics, serializers

    class Row(models.Model):
        msisdn = models.CharField(max_length=15)
        uui = models.TextField()

        class Meta:
            app_label = "baseline"
            db_table = "baseline"

    class RowSerializer(serializers.ModelSerializer):
        class Meta:
            model = Row
            fields = "__all__"

    urlpatterns.append(path("", generics.CreateAPIView.as_view(serializer_class=RowSerializer)))
    wsgi: Any = get_wsgi_application()
    application: Any = WSGIMiddleware(wsgi) if keep_connections else get_asgi_application()
    uvicorn.run(application, host="127.0.0.1", port=port, lifespan="off", log_level="warning")


if __name__ == "__main__":
    serve(sys.argv[1], int(sys.argv[2]), "--keep-connections" in sys.argv)
