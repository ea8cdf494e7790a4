from typing import Any

from django.contrib.auth.decorators import login_not_required, permission_required
from django.db import Error
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request
from rest_framework.views import APIView

from ac_core.db.backend import outages
from acknowledgement_centre.accounts import roles
from acknowledgement_centre.health import problems, status
from acknowledgement_centre.health.metrics import Figures
from acknowledgement_centre.health.readings import snapshot


@login_not_required
@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    parts = status.parts()
    ready = all(state == status.OK for state in parts.values())
    body = {"ready": ready, "parts": parts}
    if peers := status.peers():
        body["peers"] = peers
    response = JsonResponse(body, status=200 if ready else 503)
    vars(response)["_has_been_logged"] = True  # Django would log each "not yet" as an error
    return response


@permission_required(roles.READ_PLAN, raise_exception=True)
@never_cache
@require_safe
def status_page(request: HttpRequest) -> HttpResponse:
    now = snapshot.take()
    context = {"now": now, "problems": problems.found(now), "checked_at": timezone.now()}
    return render(request, "health/status.html", context)


class Metrics(APIView):
    permission_classes = [IsAuthenticated]
    schema = None

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)  # any Accept header

    def get(self, request: Request) -> HttpResponse:
        return HttpResponse(generate_latest(Figures()), content_type=CONTENT_TYPE_PLAIN_0_0_4)

    def handle_exception(self, exc: Exception) -> Any:
        if isinstance(exc, Error):
            return JsonResponse({"detail": outages.in_words(exc)}, status=503)
        return super().handle_exception(exc)
